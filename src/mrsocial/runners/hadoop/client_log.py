"""Follow the log of Hadoop's client, to know the job and why it failed."""

import re

from mrsocial.runners.boot import DAMAGED_INPUT

_UNPACKING_FAULT = re.compile(
    r"(?i)Exception: (unexpected end of|.*\b(gzip|crc)\b|invalid (block|code|distance))"
)
_LOGGED = re.compile(r"[\d/-]+ [\d:,]+ [A-Z]+ [^:]*: (.*)")
_COMPLAINT = re.compile(
    r"Error [Ll]aunching [Jj]ob ?[:,] *(.+)|failed with state \w+ due to: *(.+)|^(Not a valid JAR.*)"
    r'|^Exception in thread "main" (.*)|^(?:ERROR|Error): (.*)'
)
_MEMORY_ADVICE = "give more --partitions, or raise mapreduce.map.memory.mb and mapreduce.reduce.memory.mb"


class ClientLog:
    def __init__(self) -> None:
        self.job: str | None = None
        self.attempt: str | None = None  # what the ids of the last failed task's attempts start with
        self.status: int | None = None  # with which its process ended
        self._diagnosis = ""  # Hadoop's first line about that task
        self._complaint = ""  # about the whole job
        self._last = ""
        self._awaits_diagnosis = False

    def read(self, line: str) -> str | None:
        """Take in a line. Returns what a user who watches the job should see of it."""
        logged = _LOGGED.match(line)
        message = (logged[1] if logged else line).strip()
        if not message or line.startswith(("\t", "packageJobJar")):
            return None
        if not self.job and (found := re.search(r"\bjob_\d+_\d+", message)):
            self.job = found[0]
        if self._awaits_diagnosis:
            self._diagnosis, self._awaits_diagnosis = message, False
        elif found := _COMPLAINT.search(message):
            self._complaint = self._complaint or found[found.lastindex or 0]
        if found := re.search(r"(?:Task Id : attempt|Task failed task)(_\d+_\d+_[mr]_\d+)", message):
            self.attempt, self._awaits_diagnosis = f"attempt{found[1]}", message.endswith("FAILED")
        if found := re.search(r"subprocess failed with code (\d+)", message):
            self.status = int(found[1])
        self._last = message if message != "Streaming Command Failed!" else self._last
        return message

    def cause(self) -> str:
        """The best line that this log alone can give."""
        what = f"a task of {self.job}"
        logs = f"`yarn logs -applicationId {(self.job or '').replace('job', 'application')}` has its log"
        if "_m_" in (self.attempt or "") and _UNPACKING_FAULT.search(self._diagnosis):
            return DAMAGED_INPUT
        if re.search("beyond .*memory limit|Java heap space", self._diagnosis):
            return f"{what} ran out of memory; {_MEMORY_ADVICE}"
        if re.search("taskTimedOut: true|Timed out after", self._diagnosis):
            return f"{what} was silent for longer than mapreduce.task.timeout; {logs}"
        if re.search(r"code (is )?137", self._diagnosis):
            return f"{what} was killed, most likely for lack of memory; {_MEMORY_ADVICE}"
        if self.attempt:
            status = f" with status {self.status}" if "subprocess failed" in self._diagnosis else ""
            detail = f" ({self._diagnosis[:300]})" if self._diagnosis and not status else ""
            return f"{what} failed{status}{detail}; {logs}"
        return f"Hadoop could not run the job: {self._complaint or self._last or 'it gave no reason'}"
