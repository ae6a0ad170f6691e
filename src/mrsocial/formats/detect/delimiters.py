"""Find what separates the fields of a table."""

import re
from collections import Counter

from mrsocial.formats.detect import cells
from mrsocial.formats.detect.head import Head, Row

_MARKS = ("\t", ";", "|", ",")  # The rarer a mark is inside names, the earlier it stands.


def usual_width(rows: list[Row]) -> int:
    """The commonest count of fields among rows that have two, or else 1. A tie goes to the first met."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return max(widths, key=widths.__getitem__, default=1)


def find_delimiter(head: Head) -> str:
    split = {mark: head.rows(mark) for mark in _MARKS if mark.encode() in head.body}
    words = head.rows(" ")
    # A mark must part half of the lines; the others may be a title or bad lines.
    parted = {mark: sum(len(row.cells) > 1 for row in rows) for mark, rows in split.items()}
    marks = [mark for mark in split if parted[mark] and 2 * parted[mark] >= len(split[mark])]
    marks = [mark for mark in marks if parted[mark] >= 0.8 * max(parted[other] for other in marks)]
    for mark in marks:
        if any(cells.end_columns(row.cells) for row in split[mark][:3] if not row.cells[0].isdigit()):
            return mark
    if "\t" in marks and _tabs_only_pad(split["\t"], marks):
        marks.remove("\t")
    if marks[:1] == ["\t"]:
        return _among_blanks(head, split["\t"], words)
    marks = [mark for mark in marks if not (_lies_in_extras(mark, words) or _lies_in_date(mark, words))]
    if len(marks) > 1 and _both_fit(split[marks[0]], split[marks[1]], marks[1]):
        raise head.refusal(f"either {marks[0]!r} or {marks[1]!r} may separate the fields; give --delimiter")
    return marks[0] if marks else _among_blanks(head, [], words)


def _tabs_only_pad(rows: list[Row], marks: list[str]) -> bool:
    """As in `a,<TAB>b`."""
    return any(all(row.cells[0].endswith(mark) for row in rows) for mark in marks)


def _lies_in_extras(mark: str, words: list[Row]) -> bool:
    """As the commas do in `a b 1,5` and in NetworkX's `a b {'weight': 1, 'day': 2}`."""
    return all(
        len(row.cells) > 2
        and mark not in row.cells[0] + row.cells[1]
        and (row.cells[2].startswith("{") or all(map(cells.is_number, row.cells[2:])))
        for row in words[len(words) > 1 :]
    )


def _lies_in_date(mark: str, words: list[Row]) -> bool:
    """As the commas do in `Thu, 11 Dec 2008 a b` and in `2008-12-11 17:53:01,250 a b`."""
    return all(
        (count := cells.date_cells(row.cells))
        and mark not in "".join(row.cells[count:])
        and not re.search(re.escape(mark) + r"[^\d ]", " ".join(row.cells[:count]))
        and not row.cells[count - 1].endswith(mark)
        for row in words[:20]
    )


def _both_fit(first: list[Row], second: list[Row], second_mark: str) -> bool:
    """Whether the second mark, too, gives even rows, and would cut the first one's names."""
    if len({row.width for row in second}) > 1:
        return False
    names = [cell for row in first for cell in row.cells[:2]]
    return any(second_mark in name.replace(", ", "") for name in names)


def _among_blanks(head: Head, tabbed: list[Row], words: list[Row]) -> str:
    """Choose between tabs, any blanks, and gaps that leave single spaces inside names."""
    if tabbed:
        is_aligned = any(len(row.cells) > 2 and not row.cells[1] for row in tabbed)
        is_mixed = any(len(row.cells) == 1 and " " in row.cells[0] for row in tabbed[1:])
        is_even = len({row.width for row in words}) == 1
        if is_even and is_mixed and _are_pairs(words):
            if not all(row.cells[0].isdigit() for row in words):
                head.doubt(
                    "both tabs and spaces are taken to part names; if only tabs do, give --delimiter tab"
                )
            return " "
        if (
            is_even
            and " " in tabbed[0].cells[0]
            and all(cells.is_number(c) for row in words for c in row.cells)
        ):
            return " "
        if not (is_aligned or is_mixed):
            return "\t"
    elif b"  " not in head.body or _are_pairs(words):
        return " "
    gapped = head.rows("  ")
    width = usual_width(gapped)
    fitting = sum(row.width == width for row in gapped) / len(gapped) if width > 1 else 0
    if tabbed:
        return "  " if fitting == 1 else "\t"
    return "  " if fitting >= 0.6 and not all(c.isdigit() for row in words for c in row.cells) else " "


def _are_pairs(words: list[Row]) -> bool:
    """Whether each line is two words, and the same count of numbers after them."""
    rows = words[len(words) > 2 :]
    return len({row.width for row in rows}) == 1 and all(
        cells.is_number(c) for r in rows for c in r.cells[2:]
    )


def declared_delimiter(head: Head) -> str | None:
    """Excel's first line, `sep=;`."""
    found = re.match(rb'"?sep=([\t,;|:^~])"?[\r\n]', head.body)
    return found[1].decode() if found else None
