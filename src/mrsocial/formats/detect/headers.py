"""Find a table's header, and any title above it.

A first row is data unless there is evidence against it: its words are known labels, or it holds text
above a column of numbers, dates or addresses.
"""

from mrsocial.formats.detect import cells
from mrsocial.formats.detect.delimiters import usual_width
from mrsocial.formats.detect.head import Head, Row, shown
from mrsocial.formats.options import ReadOptions

_TITLE_ROWS = 10
_MISSING = ("", "na", "nan", "null", "none", "inf")  # as plain labels


def find_header(head: Head, rows: list[Row], options: ReadOptions) -> int | None:
    """The header's place among the rows. Any rows above it are its title."""
    if options.header is False:
        return None
    width = usual_width(rows)
    wanted = {cells.plain_label(column) for column in options.column_list if not column.isdigit()}
    for at, row in enumerate(rows[:_TITLE_ROWS]):
        is_named = wanted and wanted <= set(map(cells.plain_label, row.cells))
        if (is_named or cells.end_columns(row.cells)) and _is_title(rows[:at], row):
            if not (is_named or options.header) and any(map(cells.is_number, row.cells[2:])):
                raise head.error("this line holds labels and numbers; give --header or --no-header", row.line)
            return at
    at = next((at for at, row in enumerate(rows[:_TITLE_ROWS]) if len(row.cells) >= width), 0)
    if options.header or wanted:
        return at if all(len(row.cells) == 1 for row in rows[:at]) or rows[0].width != rows[at].width else 0
    if len(rows[at].cells) > 1 and _is_header(head, rows[at], rows[at + 1 :], options):
        return at
    if at == 0:
        _warn_of_lone_first_row(head, rows)
    return None


def _is_title(above: list[Row], header: Row) -> bool:
    """Rows as wide as the header would be data, unless a blank line sets them apart."""
    is_apart = bool(above) and above[-1].line + 1 < header.line and not header.cells[0].islower()
    return is_apart or all(len(row.cells) != len(header.cells) for row in above)


def _is_header(head: Head, row: Row, below: list[Row], options: ReadOptions) -> bool:
    below = [other for other in below if other.cells != row.cells]
    names = {cell for other in below for cell in other.cells}
    if any(map(cells.is_number, row.cells)) or names.intersection(row.cells[:2]):
        return False
    if sum(map(cells.is_role, row.cells)) >= 2:
        # `user1 user2` is data where the others are `user3` and `user4`.
        stem = row.cells[0].rstrip("12")
        return not (row.cells[0] != stem and (not below or any(name.startswith(stem) for name in names)))
    odd = [column for column, cell in enumerate(row.cells) if _stands_out(cell, column, below)]
    if not odd:
        return False
    if any(map(cells.is_extra_label, row.cells)):
        return True
    if len(odd) < 2 and odd[0] < 2 and not cells.is_role(row.cells[odd[0]]):
        return False
    if odd[:2] == [0, 1] and len(below) < 2:
        return False
    if odd[0] < 2:
        head.warn(f"line {row.line} is taken for a header; if it is a pair, give --no-header")
        return True
    if options.weighted and odd == [2]:
        cause = f"the weight {shown(row.cells[2])} is not a number; if this line is a header, give --header"
    else:
        cause = f"{shown(row.cells[odd[0]])} may be a label or a value; give --header or --no-header"
    raise head.error(cause, row.line)


def _stands_out(cell: str, column: int, below: list[Row]) -> bool:
    values = [row.cells[column] for row in below[:50] if column < len(row.cells) and row.cells[column]]
    if cells.plain_label(cell) in _MISSING or cell[0].isdigit():
        return False
    kinds = (cells.is_number, cells.is_dated, cells.is_address)
    return any(not kind(cell) and cells.mostly(kind, values) for kind in kinds)


def is_lone_word(body: bytes, cell: str) -> bool:
    return len(cell) > 3 and not any(map(str.isdigit, cell)) and body.count(cell.encode()) == 1


def are_often_repeated(names: list[str]) -> bool:
    return 4 * len(set(names)) <= 3 * len(names)


def _warn_of_lone_first_row(head: Head, rows: list[Row]) -> None:
    """Warn of a first row that may be labels that we do not know, or the counts of people and pairs."""
    first, below = rows[0].cells, rows[1:]
    if len(first) < 2 or len(below) < 4 or len(below[0].cells) < 2:
        return
    names = [cell for row in below for cell in row.cells[:2]]
    if all(map(cells.is_integer, first[:2])):
        people, pairs = int(first[0]), int(first[1])
        if pairs <= people or len(first) > 2 or first[1] in names:
            return
        lines = len(head.body.split()) // len(below[0].cells) - 1 if head.complete else None
        is_odd = lines == pairs or (not head.complete and pairs > 2 * people > 0)
        if is_odd and all(cells.is_integer(name) and int(name) <= people for name in names):
            head.warn(f"line {rows[0].line} is read as a pair; if it holds two counts, give --header")
    elif are_often_repeated(names) and all(is_lone_word(head.body, cell) for cell in first[:2]):
        pair = f"{shown(first[0])} and {shown(first[1])}"
        head.warn(
            f"{pair} are read as people, but are met only on line {rows[0].line}; for labels give --header"
        )
