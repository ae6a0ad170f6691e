"""What a cell of a table looks like: a number, a date, an address, or a column's label."""

import re
from collections.abc import Callable, Sequence

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATE = (
    r"(?i)(?<![\w:.-])(?:\d\d?:\d\d(?::\d\d)?(?:[ap]m|z)?(?![\w:])"  # a clock
    r"|\d{4}[-/.]\d\d?[-/.]\d\d?(?![\d.@-])|\d\d?[-/.]\d\d?[-/.](?:\d\d){1,2}(?![\w.@-])"
    rf"|\d\d?\w{{0,2}}[-/. ]+{_MONTH}[-/, ]+\d\d|{_MONTH} +\d\d?\w{{0,2}},? \d{{4}}"
    r"|\d{8}T\d{4}|\d{4}[年년] ?\d)"
)
_CALENDAR_WORD = rf"(?i)\[?(?:{_MONTH}|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{{0,6}}\.?),?"
_ZONE = r"(?:[A-Z]{1,3}T|UTC|Z|[AaPp][Mm]|(?:GMT|UTC)?[+-]\d\d:?\d\d)\]?"

_SOURCES = ("source", "src", "from", "sender", "origin", "start", "caller", "follower", "citing")
_TARGETS = (
    *("target", "tgt", "dst", "destination", "dest", "to", "recipient", "receiver"),
    *("end", "callee", "followee", "followed", "cited"),
)
_NOUNS = (
    "node|vertex|id|name|label|user|person|people|member|account|e?mail|address|friend|contact|neighbou?r"
    "|employee|manager|author|actor|character|student|player|parent|child|gene|protein|page|station|airport"
)
WEIGHT_LABELS = ("weight", "weights", "w", "capacity", "strength", "count", "value", "cost", "frequency")
_TIME_LABELS = r"(?:date|time|timestamp|datetime|ts|when|year|day|(?:created|sent)(?:at|on)?)"
_OTHER_LABELS = ("type", "rating", "score", "sign", "distance", "amount", "notes", "remarks", "subject")

# A few bad lines must not change what a column is taken for.
_MOST = 0.8


def mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    if not cells or not any(map(test, cells[:10])):
        return False
    return sum(1 for cell in cells if test(cell)) >= _MOST * len(cells)


def is_integer(cell: str) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 20


def is_number(cell: str) -> bool:
    return cell.isdigit() or bool(re.fullmatch(r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?", cell[:400]))


def is_dated(cell: str) -> bool:
    """Whether it contains a date or a time of day.

    >>> [is_dated(cell) for cell in ("Dec 11 17:53", "31.01.2024", "10.1.20.30", "May")]
    [True, True, False, False]
    """
    is_one_word = cell.isascii() and cell.isalnum() and cell[8:9] != "T"
    return not is_one_word and bool(re.search(_DATE, cell[:100]))


def is_epoch(cell: str) -> bool:
    """Whether it could be seconds or milliseconds since 1970, between 1998 and 2033."""
    return bool(re.fullmatch(r"(?:9|1\d)\d{8}(?:\d{3})?(?:\.\d+)?", cell))


def is_address(cell: str) -> bool:
    return "@" in cell[1:]


def is_punctuation(cell: str) -> bool:
    """As the arrow in `a -> b` is."""
    return not cell.strip("-<>=:|→")


def date_cells(cells: Sequence[str]) -> int:
    """How many of the first cells make up one date.

    >>> date_cells("Thu Dec 11 17:53:01 PST 2008 7 12".split()), date_cells("May June 5".split())
    (6, 0)
    """
    if not is_dated(" ".join(cells[:7])):
        return 0
    has_month = any(re.fullmatch(_CALENDAR_WORD, cell) for cell in cells[:3])
    numbers = [r"\d\d?(?:st|nd|rd|th)?[.,]?", r"(?:19|20)\d\d[,\]]?"] if has_month else []
    count = 0
    for cell in cells[:-2]:
        if number := next((number for number in numbers if re.fullmatch(number, cell)), None):
            numbers.remove(number)
        elif not (
            is_dated(cell) or re.fullmatch(_ZONE, cell) or (count < 3 and re.fullmatch(_CALENDAR_WORD, cell))
        ):
            break
        count += 1
    return count if is_dated(" ".join(cells[:count])) else 0


def plain_label(cell: str) -> str:
    return "".join(filter(str.isalnum, cell[:100].lower()))


def end_columns(labels: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose labels call them an edge's source and target, such as `From` and `To`."""
    plain = [plain_label(label) for label in labels[:1000]]
    sources, targets = _ends(plain, _SOURCES), _ends(plain, _TARGETS)
    for alike in (lambda a, b: a == b == "", lambda a, b: a == b, lambda a, b: True):
        if pairs := [(a, b) for a, noun in sources for b, other in targets if alike(noun, other)]:
            return pairs
    return []


def _ends(labels: Sequence[str], words: tuple[str, ...]) -> list[tuple[int, str]]:
    """Each column whose label is one of these words amid nouns, with those nouns."""
    return [
        (column, label.replace(word, "", 1))
        for column, label in enumerate(labels)
        for word in words
        if word in label and re.fullmatch(rf"(?:{_NOUNS})*{word}s?(?:{_NOUNS})*", label)
    ]


def paired_columns(labels: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns labelled like `user1` and `user2`, or `Person A` and `Person B`."""
    plain = [plain_label(label) for label in labels[:1000]]
    return [
        (column, plain.index(partner))
        for column, label in enumerate(plain)
        for first, second in ("12", "ab")
        if first in label[1:]
        and is_role(label)
        and label.removesuffix("id").removesuffix("name").endswith(first)
        if (partner := second.join(label.rsplit(first, 1))) in plain
    ]


def is_role(cell: str) -> bool:
    """Whether it is a word for a person in general, such as `Name` or `friend_id`."""
    return cell[:1].isalpha() and bool(re.fullmatch(rf"(?:(?:{_NOUNS})s?[12ab]?)+", plain_label(cell)))


def is_time_label(cell: str) -> bool:
    return bool(re.fullmatch(_TIME_LABELS, plain_label(cell)))


def is_extra_label(cell: str) -> bool:
    """Whether it labels a column that holds no names."""
    return plain_label(cell) in (*WEIGHT_LABELS, *_OTHER_LABELS) or is_time_label(cell)
