"""A traffic log: messages between the friends of a social graph, a second apart."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mrsocial.generate.social import SocialOptions, friendship_count, shuffled_names, social_pairs
from mrsocial.options import option

_START = 1_704_067_200  # 2024-01-01
_LINES_PER_BLOCK = 20_000


@dataclass(frozen=True)
class TrafficOptions(SocialOptions):
    """Write a log of date, sender and recipient, in which friends of a social graph write to each other."""

    EXAMPLES = ("mrsocial generate traffic --people 5000 --lines 1000000 -o traffic.log",)

    lines: int | None = option(None, "How many messages. Default: five per friendship.", kind=int, minimum=0)


def traffic_lines(options: TrafficOptions) -> Iterator[bytes]:
    names = list(shuffled_names(options, "user{}@example.com"))
    pairs = np.concatenate([np.column_stack(ends) for ends in social_pairs(options)])
    total = 5 * friendship_count(options) if options.lines is None else options.lines
    random = np.random.default_rng([options.seed, 1])
    for first in range(0, total, _LINES_PER_BLOCK):
        count = min(_LINES_PER_BLOCK, total - first)
        messages = random.permuted(pairs[random.integers(len(pairs), size=count)], axis=1)
        lines = []
        for second, (sender, recipient) in enumerate(messages.tolist(), _START + first):
            date = time.asctime(time.gmtime(second))  # unlike strftime, the same in every locale
            lines.append(f"{date[:19]} UTC {date[20:]}\t{names[sender]}\t{names[recipient]}\n")
        yield "".join(lines).encode()
