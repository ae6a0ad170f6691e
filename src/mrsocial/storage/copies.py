"""Name the copies of input files, and give messages about them the originals' names."""

import os
import re
from collections.abc import Mapping


def copy_name(original: str) -> str:
    """A new, plain name with the original's suffixes, which help to detect its format."""
    return f"{os.urandom(8).hex()}-{re.sub('[^A-Za-z0-9.]', '-', os.path.basename(original))[-40:]}"


def with_original_names(message: str, folder: str, originals: Mapping[str, str]) -> str:
    """`originals` has the name for the path or URI of each copy in `folder`.

    >>> with_original_names("/tmp/0-a.csv, line 2: bad", "/tmp", {"/tmp/0-a.csv": "s3://logs/a.csv"})
    's3://logs/a.csv, line 2: bad'
    """
    return re.sub(
        rf"{re.escape(folder)}/[A-Za-z0-9.-]+", lambda copy: originals.get(copy[0], copy[0]), message
    )
