"""A graph whose pairs are gathered into one task is the graph that an embedded run reads."""

import random

import pytest

from tests.support.running import cli, output, simulated

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize(
    "flags", ["", "--mutual", "--weighted", "--directed", "--directed --weighted --mutual"]
)
def test_repeats_loops_weights_and_direction(flags):
    chance = random.Random(1)
    text = "".join(f"p{chance.randrange(30)} p{chance.randrange(30)} {chance.random()}\n" for _ in range(400))
    found = simulated("pagerank", *flags.split(), text=text.encode(), partitions=4)
    assert found == output("pagerank", *flags.split(), "-", stdin=text.encode())


@pytest.mark.parametrize("text", [b"", b"a b\nb c\n"])
def test_an_empty_graph_draws_the_same_warning(text):
    embedded = cli("people", "--mutual", "-", stdin=text)
    job = cli("people", "--mutual", "-", "-r", "inline", "--partitions", 3, stdin=text)
    assert job.out == embedded.out
    assert "warning" in embedded.err and job.err.splitlines()[:-1] == embedded.err.splitlines()[:-1]
