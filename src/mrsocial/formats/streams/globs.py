"""Hadoop's globs, matched here so that HDFS and S3 give the same files whoever lists them.

The rules are those of Hadoop's GlobPattern, GlobExpander and FileInputFormat. Where Hadoop would refuse a
bracket or a brace that is never closed, it stands for itself, as in a shell.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from mrsocial.errors import InputError

_MOST_ALTERNATIVES = 100_000  # each pair of braces multiplies them
# An escaped character, a set, or any other character. A set may start with its own closing bracket.
_TOKEN = re.compile(r"\\.|\[[!^]?+(?:\\.|[^/\\])(?:\\.|[^]/\\])*\]|.", re.DOTALL)
_MEMBER = re.compile(r"\\?(.)(?:-\\?(.))?", re.DOTALL)


def is_hidden(path: str) -> bool:
    """Hadoop skips these, which is what lets `_SUCCESS` lie beside the part files."""
    return path.rpartition("/")[2].startswith(("_", "."))


def alternatives(glob: str) -> list[str]:
    """The globs without braces that this one stands for.

    >>> alternatives("{a,b/{c,d}}.tsv"), alternatives("[{]a,b}")
    (['a.tsv', 'b/c.tsv', 'b/d.tsv'], ['[{]a,b}'])
    """
    if "{" not in glob:
        return [glob]
    tokens = _TOKEN.findall(glob)
    closed = _closed_braces(tokens)
    # For each open brace: the texts before it, and the choices that a comma has ended.
    outer: list[tuple[list[str], list[str]]] = []
    texts = [""]
    for at, token in enumerate(tokens):
        if at in closed and token == "{":
            outer.append((texts, []))
            texts = [""]
        elif at in closed:
            starts, choices = outer.pop()
            if len(starts) * (len(choices) + len(texts)) > _MOST_ALTERNATIVES:
                raise InputError(f"its braces stand for more than {_MOST_ALTERNATIVES:,} names", glob)
            texts = [start + choice for start in starts for choice in (*choices, *texts)]
        elif outer and token == ",":
            outer[-1][1].extend(texts)
            texts = [""]
        else:
            texts = [text + token for text in texts]
    return list(dict.fromkeys(texts))


def _closed_braces(tokens: list[str]) -> set[int]:
    """The places of both ends of each pair."""
    opened, closed = [], set[int]()
    for at, token in enumerate(tokens):
        if token == "{":
            opened.append(at)
        elif token == "}" and opened:
            closed |= {opened.pop(), at}
    return closed


class Glob:
    """A glob without braces, as the tokens of each name in it. Paths have no leading slash.

    >>> (glob,) = globs_of("logs/0[^2]")
    >>> [glob.takes(path) for path in ("logs/01", "logs/01/a/b", "logs/01/_SUCCESS", "logs/02", "logs/0/1")]
    [True, True, False, False, False]
    """

    def __init__(self, names: list[list[str]], *, from_braces: bool = False) -> None:
        self._names = names
        self._patterns = [*map(_pattern, self._names)]
        tokens = [token for name in self._names for token in ("/", *name)][1:]
        first = next((at for at, token in enumerate(tokens) if _is_wild(token)), len(tokens))
        self.start = "".join(token[-1] for token in tokens[:first])  # of every path that it takes
        self._is_name = first == len(tokens) and not from_braces

    def takes(self, path: str) -> bool:
        """Whether the file matches, or lies in a folder that does. Only a plain name finds a hidden one."""
        names, depth = path.split("/"), len(self._patterns)
        return (
            len(names) >= depth
            and all(
                name == pattern if isinstance(pattern, str) else pattern.fullmatch(name)
                for name, pattern in zip(names, self._patterns, strict=False)
            )
            and not any(map(is_hidden, names[depth if self._is_name else max(depth - 1, 0) :]))
        )

    def taken(self, paths: Sequence[str]) -> Iterator[str]:
        """Those that it takes, of paths that are sorted."""
        for at in range(bisect_left(paths, self.start), len(paths)):
            if not paths[at].startswith(self.start):
                return
            if self.takes(paths[at]):
                yield paths[at]

    def for_hadoop(self) -> str:
        """A glob under which Hadoop lists at least our files. It would misread some sets, such as `[?]`."""
        return "/".join("".join(map(_for_hadoop, name)) for name in self._names)


def globs_of(text: str) -> list[Glob]:
    choices = alternatives(text)
    return [Glob(_names(choice), from_braces=choices != [text]) for choice in choices]


def as_written(text: str) -> list[Glob]:
    """The reading in which only `*` and `?` are special, and a doubled slash counts, as it may on S3."""
    return [Glob([list(name) for name in text.rstrip("/").split("/")] if text.strip("/") else [])]


def _names(glob: str) -> list[list[str]]:
    """The tokens of each name in the path, which is normalised as Hadoop does it."""
    names: list[list[str]] = []
    for name in glob.split("/"):
        if name == "..":
            del names[-1:]
        elif name not in ("", "."):
            names.append(_TOKEN.findall(name))
    return names


def _is_wild(token: str) -> bool:
    return token in ("*", "?") or (token[0] == "[" and len(token) > 1)


def _pattern(name: list[str]) -> str | re.Pattern[str]:
    if not any(map(_is_wild, name)):
        return "".join(token[-1] for token in name)
    return re.compile("".join(map(_regex, name)), re.DOTALL)


def _regex(token: str) -> str:
    if not _is_wild(token):
        return re.escape(token[-1])
    if len(token) == 1:
        return ".*" if token == "*" else "."
    is_negated = token[1] in "!^"
    ranges = ((low, high or low) for low, high in _MEMBER.findall(token[1 + is_negated : -1]))
    members = "".join(f"{re.escape(low)}-{re.escape(high)}" for low, high in ranges if low <= high)
    return f"[{'^' * is_negated}/{members}]"  # no name holds a slash, and with it no set is empty


def _for_hadoop(token: str) -> str:
    if _is_wild(token):
        return "*" if token == "*" else "?"
    return "\\" * (token[-1] in "[]{}*?\\") + token[-1]
