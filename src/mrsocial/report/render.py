"""Fill a template. Every value is escaped, and lists and names are cut short to keep pages small."""

import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from mrsocial import __version__
from mrsocial.report import charts

GROUPS_SHOWN = 6
MEMBERS_SHOWN = 80
EDGES_SHOWN = 12
CHANGES_SHOWN = 4  # of the groups that formed, and of those that dissolved
MEMBERS_OF_CHANGES = 9
_LONGEST_NAME = 100  # room for nearly any e-mail address or URL


def render(template: str, **values: Any) -> str:
    page = _environment().get_template(template).render(values)
    return page.encode(errors="replace").decode()  # a file's name may hold bytes that are not text


def columns(text: str) -> int:
    """Roughly how wide text is: a Chinese character, a W or an M counts twice."""
    return sum(1 + (letter in "WM" or unicodedata.east_asian_width(letter) in "WF") for letter in text)


def clipped(name: str, room: int = _LONGEST_NAME) -> str:
    """A name in at most `room` columns.

    >>> clipped("Annabel", 7), clipped("Annabelle", 7), clipped("贾宝玉和林黛玉", 7)
    ('Annabel', 'Annabe…', '贾宝玉…')
    """
    if columns(name[: room + 1]) <= room:
        return name
    return next(name[:end] for end in range(room, -1, -1) if columns(name[:end]) < room) + "…"


def number(value: float) -> str:
    """Whole numbers in full, up to a length that can still be read, and others to four digits."""
    return f"{int(value):,}" if abs(value) < 1e15 and value == int(value) else f"{value:.4g}"


def rounded(value: float) -> str:
    """A number that fits a tile. It is rounded down, so a lower bound stays one.

    >>> rounded(9_999_999), rounded(869_325_305)
    ('9,999,999', '869.3 M')
    """
    if not 10**7 <= value < 10**15:
        return number(value)
    thousands = (len(str(int(value))) - 1) // 3
    return f"{int(value) * 10 // 1000**thousands / 10:g} {'MBT'[thousands - 2]}"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{number(count)} {one if count == 1 else many or one + 's'}"


def share(part: float, whole: float) -> str:
    """A percentage that is never rounded to all or none."""
    if part in (0, whole):
        return "100%" if part else "0%"
    percent = round(100 * part / whole)
    return "under 1%" if percent < 1 else "over 99%" if percent > 99 else f"{percent}%"


def title_of(figure: str) -> str:
    return "PageRank" if figure == "pagerank" else figure.capitalize()


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        clipped=clipped,
        number=number,
        counted=counted,
        share=share,
        people=lambda count: counted(count, "person", "people"),
        rounded=rounded,
        title_of=title_of,
        numbered=enumerate,
        histogram=charts.histogram,
    )
    environment.globals.update(
        version=__version__, MEMBERS_SHOWN=MEMBERS_SHOWN, MEMBERS_OF_CHANGES=MEMBERS_OF_CHANGES
    )
    return environment
