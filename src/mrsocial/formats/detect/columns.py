"""Choose the columns of a table that hold the two names and the weight, or refuse to guess."""

import re

from mrsocial.formats.detect import cells
from mrsocial.formats.detect.delimiters import usual_width
from mrsocial.formats.detect.head import Head, Row, shown
from mrsocial.formats.options import ReadOptions

_SAY_WHICH = "say which hold the names, as in --columns 1,2"


class SampledTable:
    """The sampled rows below the header, if there is one."""

    def __init__(self, head: Head, delimiter: str, header: Row | None, rows: list[Row]) -> None:
        self.head, self.delimiter, self.header = head, delimiter, header
        self.labels = header.cells if header else []
        self.width = len(self.labels) or usual_width(rows)
        self.rows = [row for row in rows if len(row.cells) > 1]
        self.line = (header or (self.rows or rows)[0]).line
        counts = [cells.date_cells(row.cells) for row in self.rows[:9] if self.width > 2]
        self.date_width = sorted(counts)[len(counts) // 2] if counts else 0

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows if index < len(row.cells) and row.cells[index]]

    def is_numeric(self, index: int) -> bool:
        """Half is enough: the tokeniser then names the lines that differ."""
        values = self.column(index)
        return 2 * sum(map(cells.is_number, values)) >= len(values) > 0

    def has_attributes(self) -> bool:
        """Whether a dictionary follows the names, as NetworkX writes it."""
        return self.delimiter == " " and cells.mostly(lambda cell: cell[0] == "{", self.column(2))

    def error(self, cause: str) -> Exception:
        return self.head.error(cause, self.line)


def choose_columns(table: SampledTable, options: ReadOptions) -> tuple[int, ...]:
    """The columns of the source, the target and, where it is wanted and a row has one, the weight."""
    given = [_given_column(table, column) for column in options.column_list]
    if len(set(given)) < len(given):
        raise table.error("--columns names one column twice")
    names = tuple(given[:2]) or _labelled_names(table) or _unlabelled_names(table, options)
    if not options.weighted:
        return names
    return (*names, *(given[2:] or _weight_column(table, names)))


def _given_column(table: SampledTable, column: str) -> int:
    if cells.is_integer(column):
        widest = max([table.width, *(row.width for row in table.rows)])
        if not 1 <= int(column) <= widest:
            raise table.error(f"--columns asks for column {column}, but they run from 1 to {widest}")
        return int(column) - 1
    for normalise in (str, cells.plain_label):
        found = [at for at, label in enumerate(table.labels) if normalise(label) == normalise(column)]
        if len(found) == 1:
            return found[0]
    labels = ", ".join(map(shown, table.labels[:20])) or "no header"
    raise table.error(f"--columns needs one column labelled {shown(column)}; there is {labels}")


def _labelled_names(table: SampledTable) -> tuple[int, ...]:
    pairs = cells.end_columns(table.labels) or cells.paired_columns(table.labels)
    if len(pairs) > 1:
        raise table.error(f"several pairs of columns could be the ends of a friendship; {_SAY_WHICH}")
    return pairs[0] if pairs else ()


def _unlabelled_names(table: SampledTable, options: ReadOptions) -> tuple[int, ...]:
    if table.width <= 2 or table.has_attributes():
        _check_pair(table, (0, 1), options)
        return (0, 1)
    seen = range(table.date_width, min(table.width, 100))
    usable = [column for column in seen if not _holds_no_names(table, column, options)]
    addresses = [column for column in usable if cells.mostly(cells.is_address, table.column(column))]
    if len(addresses) == 2 and (table.delimiter != " " or len(usable) == 2):
        return tuple(addresses)
    if len(usable) < 2:
        raise table.error(f"there are not two columns of names; if there are, {_SAY_WHICH}")
    names, extras = (usable[0], usable[1]), usable[2:]
    is_time = cells.is_number if options.format == "log" and not table.date_width else cells.is_epoch
    if extras and cells.mostly(is_time, table.column(usable[0])):
        if not any(table.is_numeric(column) for column in usable[1:3]):
            names, extras = (usable[1], usable[2]), usable[3:]
        elif not any(map(cells.is_epoch, table.column(usable[1]))):
            remedy = "" if options.format == "log" else "give --format log, or "
            raise table.error(f"the first column may be a time; {remedy}{_SAY_WHICH}")
    for extra in extras:
        _check_extra(table, names, extra, options)
    _check_pair(table, names, options)
    return names


def _holds_no_names(table: SampledTable, column: int, options: ReadOptions) -> bool:
    values = table.column(column)
    if table.labels and (cells.is_extra_label(table.labels[column]) or not table.labels[column]):
        return True
    if options.format == "log" and cells.mostly(cells.is_epoch, values):
        return True
    return cells.mostly(cells.is_dated, values[:20]) or cells.mostly(cells.is_punctuation, values)


def _check_extra(table: SampledTable, names: tuple[int, int], extra: int, options: ReadOptions) -> None:
    """Refuse a further column that may hold names, or pieces of them."""
    values = table.column(extra)
    if not values or (options.weighted and table.width == 3 and table.delimiter == " "):
        return
    is_numeric = table.is_numeric(extra)
    if table.delimiter == " " and not table.labels and not is_numeric:
        raise table.error(
            f"{table.width} words on a line: if names hold spaces, put tabs between the names; if each line"
            f" lists a person's friends, give --format adjacency; otherwise {_SAY_WHICH}"
        )
    first, second = (table.column(column) for column in names)
    numeric_names = [table.is_numeric(column) for column in names]
    if is_numeric:
        # In `1 knows 2`, the numbers are the names.
        is_ambiguous = numeric_names == [True, False] and not set(first).isdisjoint(values)
    else:
        shared = set(values).intersection(first + second)
        is_ambiguous = 5 * len(shared) >= len(set(values)) or numeric_names == [True, False]
    if is_ambiguous and options.format != "edges":
        raise table.error(f"column {extra + 1} may hold names too: {_SAY_WHICH}, or give --format adjacency")


def _check_pair(table: SampledTable, names: tuple[int, ...], options: ReadOptions) -> None:
    """Refuse columns that hold something other than one name each."""
    if options.format == "edges":
        return
    first, second = (table.column(column)[:50] for column in names)
    labels = [table.labels[column] for column in names if column < len(table.labels)]
    is_timed = [
        cells.mostly(lambda c: c.count(":") == 2 and cells.is_dated(c), side) for side in (first, second)
    ]
    if any(map(cells.is_extra_label, labels)) or is_timed[0] != is_timed[1]:
        raise table.error(f"there are not two columns of names; if there are, {_SAY_WHICH}")
    lists = [re.split("[ ,;|]+", cell.strip("[]{}")) for cell in second if not cell.isalnum()]
    pieces = [piece.strip("\"'") for found in lists if len(found) > 1 for piece in found]
    known = set(table.column(names[0]))
    is_numbered = cells.mostly(cells.is_integer, first) and cells.mostly(cells.is_integer, pieces)
    if len(known) == len(table.rows) and (is_numbered or cells.mostly(known.__contains__, pieces)):
        raise table.error(
            f"column {names[1] + 1} seems to hold lists of friends; give --format adjacency,"
            " or --format edges if each is one name"
        )


def _weight_column(table: SampledTable, names: tuple[int, ...]) -> tuple[int, ...]:
    plain = [cells.plain_label(label) for label in table.labels]
    for label in cells.WEIGHT_LABELS:
        if label in plain and plain.index(label) not in names:
            return (plain.index(label),)
    after = max(names) + 1
    if after >= table.width and table.date_width:
        return ()  # Each line of a log weighs 1.
    if after < len(plain) and cells.is_time_label(plain[after]):
        raise table.error("no column is labelled as the weight; name it third, as in --columns 1,2,4")
    return (after,)


def decimal_point(table: SampledTable, column: int) -> str:
    """A comma only where it cannot be a thousands separator, or with semicolons and no points."""
    weights = table.column(column)
    if any("," in weight and not re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d*)?", weight) for weight in weights):
        return "," if sum("," in weight for weight in weights) >= sum("." in w for w in weights) else "."
    return "," if table.delimiter == ";" and not any("." in weight for weight in weights) else "."
