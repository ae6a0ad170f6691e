"""Find and fingerprint a night's input."""

import os
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, NamedTuple

from mrsocial.errors import NoInput
from mrsocial.pipelines.nightly.archive import MANIFEST, REPORT
from mrsocial.pipelines.nightly.config import DATE_FIELD, Config
from mrsocial.runtime import diagnostics, progress
from mrsocial.storage.location import FIRST_PART, Fingerprinted, Location, by_root
from mrsocial.storage.overlap import input_taking_in


class Inputs(NamedTuple):
    """The one list that the manifest records, and that every runner reads."""

    files: list[Fingerprinted]

    def for_manifest(self, config: Config) -> list[dict[str, Any]]:
        """Paths are relative to the config, so that moving the two together changes nothing."""
        folder = os.path.join(config.folder, "")
        return [file._replace(path=file.path.removeprefix(folder))._asdict() for file in self.files]


def find_inputs(config: Config, night: date) -> Inputs:
    """The window's files. Its earlier days may have none, as on a pipeline's first nights."""
    days = [night - timedelta(back) for back in range(min(config.window, night.toordinal()))]
    globs = {glob.text: glob for day in days for glob in config.globs(day)}
    with progress.activity(f"{night}: fingerprinting the input"):
        found = _matches(globs.values())
    empty = [text for text in globs if not any(file.size for file in found[text])]
    _require_input(config, night, empty)
    if empty:
        more = f", nor at {len(empty) - 1} more of the night's places" if empty[1:] else ""
        diagnostics.warn(f"there is no input at {empty[0]}{more}")
    files = {file.path: file for matched in found.values() for file in matched}
    _refuse_own_results(config, files)
    return Inputs(sorted(files.values()))


def _matches(globs: Iterable[Location]) -> dict[str, list[Fingerprinted]]:
    found: dict[str, list[Fingerprinted]] = {}
    for places in by_root(globs):
        texts = [place.text for place in places]
        found |= zip(texts, places[0].matches(texts), strict=True)
    return found


def refuse_output_in_input(config: Config, night: date) -> None:
    """Raise if this night, or the next, would take what this one writes for input."""
    folder = config.locate(config.output) / night.isoformat()
    written = [
        folder / MANIFEST,
        folder / REPORT,
        *(folder / task.name / FIRST_PART for task in config.tasks),
    ]
    days = {night, night + timedelta(night < date.max)}
    globs = {glob.text for day in days for glob in config.globs(day)}
    if glob := input_taking_in([file.text for file in written], sorted(globs)):
        raise config.fault("input", f"{glob} would take in {folder}, which lies in the output")


def _require_input(config: Config, night: date, empty: list[str]) -> None:
    """A fixed file beside the dated ones must not pass for the day's input."""
    globs = [glob.text for glob in config.globs(night)]
    dated = [glob for glob, given in zip(globs, config.inputs, strict=True) if DATE_FIELD.search(given)]
    if set(dated or globs) <= set(empty):
        raise NoInput(f"no input: nothing, or only empty files, at {' or '.join(dated or globs)}")


def _refuse_own_results(config: Config, paths: dict[str, Fingerprinted]) -> None:
    def whole(path: str) -> str:
        return path if "://" in path else os.path.realpath(path)

    output = os.path.join(whole(config.locate(config.output).text), "")
    if inside := [path for path in paths if whole(path).startswith(output)]:
        raise config.fault("input", f"it takes in {inside[0]}, which lies in the output")
