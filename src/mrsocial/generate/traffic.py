"""A traffic log: messages between the friends of a social graph, a second apart."""

import time
from collections.abc import Iterator

import numpy as np

from mrsocial.generate.social import friendship_count, shuffled_names, social_pairs
from mrsocial.options.generate import TrafficOptions

_START = 1_704_067_200  # 2024-01-01
_LINES_PER_BLOCK = 20_000


def traffic_lines(options: TrafficOptions) -> Iterator[bytes]:
    names = list(shuffled_names(options, "user{}@example.com"))
    pairs = np.concatenate([np.column_stack(ends) for ends in social_pairs(options)])
    total = 5 * friendship_count(options) if options.lines is None else options.lines
    chance = np.random.default_rng([options.seed, 1])
    for first in range(0, total, _LINES_PER_BLOCK):
        count = min(_LINES_PER_BLOCK, total - first)
        messages = chance.permuted(pairs[chance.integers(len(pairs), size=count)], axis=1)
        lines = []
        for second, (sender, recipient) in enumerate(messages.tolist(), _START + first):
            date = time.asctime(time.gmtime(second))  # unlike strftime, the same in every locale
            lines.append(f"{date[:19]} UTC {date[20:]}\t{names[sender]}\t{names[recipient]}\n")
        yield "".join(lines).encode()
