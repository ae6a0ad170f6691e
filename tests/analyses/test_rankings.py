"""Scores as they print, and the order that this gives."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial.analyses.rankings import by_printed_score
from mrsocial.graph.columns import Named, column_lines
from mrsocial.names import Names

pytestmark = pytest.mark.kernels

SCORES = st.floats(0, allow_infinity=False)


def printed(scores):
    return b"".join(column_lines(np.array(scores, np.float64))).decode().split()


@given(st.lists(SCORES))
def test_any_score_prints_as_python_prints_it(scores):
    assert printed(scores) == [f"{abs(score):.10g}" for score in scores]


def test_scores_beside_a_half_or_a_power_of_ten_print_as_python_prints_them():
    chance = np.random.default_rng(1)
    powers = 10.0 ** np.arange(-320, 300)
    halves = (chance.integers(10**9, 10**10, 5000) + 0.5) * 10.0 ** chance.integers(-25, 3, 5000)
    exact = np.concatenate(
        [powers, powers * 0.99999999995, halves, chance.random(40_000), np.arange(999) / 8]
    )
    scores = np.concatenate([exact, np.nextafter(exact, 0), np.nextafter(exact, np.inf)])
    assert printed(scores) == [f"{score:.10g}" for score in scores]


@pytest.mark.parametrize("score", [np.nan, np.inf, -1.0])
def test_what_is_no_score_is_never_printed(score):
    with pytest.raises(ValueError, match="a score must be finite"):
        printed([1, score])


def test_columns_of_every_kind_stay_in_step_across_blocks():
    names, people = Names.of(["al", "x" * 40]), np.arange(70_000) % 2
    lines = b"".join(column_lines(np.arange(70_000), Named(names, people), people / 4, threads=2))
    assert lines.decode().splitlines() == [f"{i}\t{names[i % 2]}\t{i % 2 / 4:g}" for i in range(70_000)]


@given(st.lists(SCORES | st.sampled_from([0.5, 0.5 + 1e-12, 0.5 + 1e-10])), st.none() | st.integers(1, 9))
def test_scores_that_print_alike_are_a_tie(scores, top):
    expected = sorted(range(len(scores)), key=lambda at: -Decimal(f"{scores[at]:.10g}"))
    assert by_printed_score(np.array(scores, np.float64), top).tolist() == expected[:top]


def test_more_people_than_fit_beside_a_rank_in_one_word_are_in_order():
    scores = np.random.default_rng(1).integers(1, 9999, 1 << 20) * 10.0 ** (
        np.arange(1 << 20) % 3 * 100 - 100
    )
    assert np.array_equal(by_printed_score(scores), np.argsort(-scores, kind="stable"))
