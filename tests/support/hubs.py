"""Graphs with hubs, and a count of the work that `suggest` does on them."""

import random

from mrsocial.analyses.suggest import STEPS


def _hubs(people, hubs, share):
    chance = random.Random(1)
    return [(f"hub{hub}", each) for hub in range(hubs) for each in range(people) if chance.random() < share]


def _sparse(people):
    chance = random.Random(2)
    return [(each, chance.randrange(people)) for each in range(people) for _ in range(2)]


# For a number of people, the pairs.
SHAPES = {
    "a star": lambda people: _hubs(people, 1, 1),
    "ten hubs with the same friends": lambda people: _hubs(people, 10, 1),
    "two hubs that share some friends": lambda people: _hubs(people, 2, 0.5),
    "five hubs that share some friends": lambda people: _hubs(people, 5, 0.5),
    "ten hubs that share a few friends": lambda people: _hubs(people, 10, 0.1),
    "a hub over a sparse graph": lambda people: _hubs(people, 1, 1) + _sparse(people),
    "three hubs over a sparse graph": lambda people: _hubs(people, 3, 0.6) + _sparse(people),
}


def text_of(pairs):
    return "".join(f"{one}\t{other}\n" for one, other in pairs).encode()


def steps_in(result):
    """From a command's summary."""
    assert result.status == 0, result.err
    return int(result.err.partition(f"{STEPS}: ")[2].partition(";")[0].replace(",", ""))
