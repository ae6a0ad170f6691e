"""Find a text's encoding, and turn the text into UTF-8."""

import codecs
import re
from collections.abc import Iterable, Iterator

from mrsocial.errors import InputError

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_SCRIPTS = ["cp1251", "gb18030", "cp932", "cp949", "big5", "cp1253", "cp1255", "cp1256", "koi8_r"]

# Bytes that do not decode become a surrogate, which is not UTF-8, so the reader reports their line.
codecs.register_error("mrsocial", lambda error: ("\udcff", error.end))


def find_encoding(head: bytes, given: str | None) -> tuple[str, bool]:
    """The encoding of a text with this head, and whether it is a guess. A BOM overrides `given`."""
    for bom, encoding in _BOMS.items():
        if head.startswith(bom):
            return encoding, False
    if given:
        encoding = codecs.lookup(given).name.removesuffix("-sig")
        return _wide_encoding(head) or encoding + "-le" if encoding in (
            "utf-16",
            "utf-32",
        ) else encoding, False
    if wide := _wide_encoding(head):
        return wide, False
    if head.isascii():
        return "utf-8", False
    if declared := re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", head):
        try:
            if "<?".encode(declared[1].decode()) == b"<?":
                return codecs.lookup(declared[1].decode()).name, False
        except (LookupError, ValueError):
            pass
    return ("utf-8", False) if _is_mostly_utf8(head) else (_code_page(head), True)


def guess_warning(encoding: str) -> str:
    return f"the text is not UTF-8, so it is read as {encoding}; if names look wrong, give --encoding"


def _wide_encoding(head: bytes) -> str | None:
    """Without a BOM, UTF-16 shows in the zero beside each ASCII character, always on the same side."""
    even, odd = head[0:4096:2].count(0), head[1:4096:2].count(0)
    if max(even, odd) * 8 < min(len(head), 4096) or min(even, odd) * 8 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_mostly_utf8(head: bytes) -> bool:
    """A stray byte in UTF-8 makes a bad line, not another encoding."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    broken = text.count("\ufffd") - head.count("\ufffd".encode())
    valid = len(text) - len(text.encode("ascii", "ignore")) - broken
    return valid >= broken


def _code_page(head: bytes) -> str:
    """Western accents stand alone among ASCII letters; other scripts come in runs."""
    runs = re.findall(rb"[\x80-\xff]+", head)
    if sum(len(run) for run in runs if len(run) > 2) * 3 < sum(map(len, runs)):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", head)[:2000])
    best = from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best()
    return codecs.lookup(best.encoding).name if best else "cp1252"


def as_utf8(chunks: Iterable[bytes], encoding: str, name: str) -> Iterator[bytes]:
    """UTF-8 passes unchecked. Any BOM at its start stays, for readers to skip on every line."""
    if encoding == "utf-8":
        yield from chunks
        return
    decoder = codecs.getincrementaldecoder(encoding)("mrsocial")
    try:
        for chunk in chunks:
            yield decoder.decode(chunk).encode("utf-8", "surrogatepass")
        yield decoder.decode(b"", final=True).encode("utf-8", "surrogatepass")
    except UnicodeError as error:
        raise InputError(f"the text is not {encoding} ({error}); give its --encoding", name) from None
