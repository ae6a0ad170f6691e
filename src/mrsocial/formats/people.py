"""A file of people, a name per line."""

import codecs
from pathlib import Path

from mrsocial.errors import InputError
from mrsocial.names import clean_name


def read_people(path: str) -> list[str]:
    """Padding and empty lines are passed over. There are no comments, since a name may start with #."""
    saved = Path(path).read_bytes()
    encoding = "utf-16" if saved.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = saved.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError("not UTF-8 or UTF-16 text", path, saved.count(b"\n", 0, error.start) + 1) from None
    people = []
    for number, line in enumerate(text.encode().splitlines(), 1):
        if name := line.strip().decode():
            try:
                people.append(clean_name(name))
            except InputError:
                raise InputError(f"expected one name, not {name!r}", path, number) from None
    return people
