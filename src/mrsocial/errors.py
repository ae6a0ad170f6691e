"""Faults that a user can mend. The commands print them as one line, without a traceback."""

import errno
import os

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class MrsocialError(Exception):
    """A run that cannot go on."""


class InputError(MrsocialError, ValueError):
    """Input that cannot be read, with its file and line where they are known.

    >>> print(InputError("expected two names", "pairs.tsv", 3))
    pairs.tsv, line 3: expected two names
    """

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause, self.source, self.line = cause, source, line

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.source, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.cause}" if place else self.cause


class NoInput(InputError):
    """A night has nothing to analyse."""


class UsageError(MrsocialError, ValueError):
    """Options that are out of range or do not go together."""


class DiskFull(OSError):
    """A write that found no room. `filename` is the folder.

    >>> print(DiskFull(errno.ENOSPC, "/scratch", "free some room"))
    /scratch is full (No space left on device); free some room
    """

    def __init__(self, number: int, folder: str, remedy: str = "") -> None:
        super().__init__(number, os.strerror(number), folder)
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.filename} is full ({self.strerror})" + (f"; {self.remedy}" if self.remedy else "")

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.errno, self.filename, self.remedy)


class MrsocialWarning(UserWarning):
    """A possible problem that does not stop the run."""


def is_from_aws(error: BaseException) -> bool:
    """Told by its module's name, since boto3 is an extra."""
    return type(error).__module__.partition(".")[0] in ("boto3", "botocore")


def describe(error: BaseException) -> str | None:
    """The line to show for a fault that is the user's to mend, or None for a fault of ours."""
    if isinstance(error, MrsocialError | DiskFull):
        return " ".join(str(error).splitlines())
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)
    if is_from_aws(error):
        return f"AWS: {' '.join(str(error).split())}"
    if isinstance(error, MemoryError):
        return "out of memory; a job runner such as `-r local` with more --partitions needs less at a time"
    return None
