"""List the files that remote inputs name. Only the launcher does so: tasks are given each file by name."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, Self

from mrsocial.errors import InputError
from mrsocial.formats.streams.sources import is_remote
from mrsocial.runtime import progress
from mrsocial.storage.hadoop_fs import literal
from mrsocial.storage.location import RemoteLocation, StoredFile, by_root

_MOST_CHARACTERS = 4000  # which leaves most of an EMR step's 10,240 to its other arguments


class Listing(NamedTuple):
    """Files of one storage. One that two inputs name is here twice, as it is read twice from a local disk."""

    storage: RemoteLocation
    files: list[StoredFile]


class ListedInput(str):
    """An input that is one file of an earlier listing, so that a job reads just what that listing found."""

    storage: RemoteLocation
    file: StoredFile

    @classmethod
    def of(cls, storage: RemoteLocation, file: StoredFile) -> Self:
        listed = cls(literal(file.uri))
        listed.storage, listed.file = storage, file
        return listed


def list_inputs(given: Iterable[str], locate: Callable[[str], RemoteLocation]) -> list[Listing]:
    """The files that the remote ones among these inputs name. Each must name some."""
    uris = [*filter(is_remote, given)]
    known: dict[str, Listing] = {}
    for uri in uris:
        if isinstance(uri, ListedInput):
            known.setdefault(uri.storage.root, Listing(uri.storage, [])).files.append(uri.file)
    places = (locate(uri) for uri in uris if not isinstance(uri, ListedInput))
    return [*known.values(), *map(_listing, by_root(places))]


def fit_arguments(uris: Iterable[str]) -> bool:
    """Whether a step can name each of these inputs on its command line."""
    return sum(len(f"-input {uri} ") for uri in uris) <= _MOST_CHARACTERS


def _listing(places: list[RemoteLocation]) -> Listing:
    with progress.activity("listing the input"):
        found = places[0].listed([place.text for place in places])
    for place, files in zip(places, found, strict=True):
        if not files:
            raise InputError("no such file, or nothing in the folder", place.text)
    return Listing(places[0], [file for files in found for file in files])
