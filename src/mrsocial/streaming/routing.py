"""The mapper of most later steps."""

from collections.abc import Iterator

from mrsocial.analyses.settings import Settings
from mrsocial.kernels.text import keyed
from mrsocial.streaming.steps import Split

_BLOCK_BYTES = 1 << 20


def fan_out(split: Split, settings: Settings) -> Iterator[bytes]:
    """Copy each record to every partition that it names."""
    for block in split.blocks():
        at = 0
        while at < len(block):
            copies, at = keyed.fan_out(block, at, _BLOCK_BYTES)
            yield copies
