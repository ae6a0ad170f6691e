"""A progress bar on a terminal. Short runs end before it is drawn, or rich is imported."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from mrsocial.runtime import progress

_DELAY_SECONDS = 0.7
_REFRESH_SECONDS = 0.1

_drawing: list[tuple[threading.Event, threading.Thread]] = []


@contextmanager
def showing_progress() -> Iterator[None]:
    if sys.stderr.isatty():
        _start_progress()
    try:
        yield
    finally:
        stop_progress()


def stop_progress() -> None:
    """Clear the bar for good; results on the same terminal would be drawn over."""
    while _drawing:
        ended, thread = _drawing.pop()
        ended.set()
        thread.join()


def say(line: str) -> None:
    """Print a line of results now, between pieces of work."""
    was_drawing = bool(_drawing) and sys.stdout.isatty()
    if was_drawing:
        stop_progress()
    print(line, flush=True)
    if was_drawing:
        _start_progress()


def _start_progress() -> None:
    ended = threading.Event()
    thread = threading.Thread(target=_draw, args=(sys.stderr, ended), daemon=True)
    _drawing.append((ended, thread))
    thread.start()


def _draw(terminal: TextIO, ended: threading.Event) -> None:
    if ended.wait(_DELAY_SECONDS):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    console = Console(file=terminal)
    with Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        shown, task = None, bar.add_task("", visible=False)
        while not ended.wait(_REFRESH_SECONDS):
            activity = progress.current()
            if activity is not shown:
                bar.remove_task(task)
                label, total = (activity.label, activity.total or None) if activity else ("", None)
                shown, task = activity, bar.add_task(label, total=total, visible=bool(activity))
            bar.update(task, completed=activity.done() if activity else 0, refresh=True)
