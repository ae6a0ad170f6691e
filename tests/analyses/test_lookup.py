"""Finding the people whom a user names."""

from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial.analyses.lookup import find_people
from mrsocial.errors import InputError
from mrsocial.kernels.text.spelling import edit_distances
from mrsocial.names import Names

NAMES = Names.of(sorted(["Ann Lee", "Anna", "Bob", "Zoë", "ann", "bo", "carol@example.org"]))
WORDS = st.text("aé李😀", min_size=1, max_size=6)


@cache
def edits(a, b):
    if not a or not b:
        return len(a) + len(b)
    swapped = [1 + edits(a[2:], b[2:])] if len(a) > 1 and a[:2] == b[1::-1] else []
    return min((a[0] != b[0]) + edits(a[1:], b[1:]), 1 + edits(a[1:], b), 1 + edits(a, b[1:]), *swapped)


@given(st.lists(WORDS), WORDS, st.integers(0, 2))
def test_edit_distances_agree_with_the_definition(names, wanted, most):
    found = edit_distances(Names.of(names), wanted, most)
    assert found.tolist() == [min(edits(name, wanted), most + 1) for name in names]


def test_a_name_is_found_as_the_readers_would_store_it():
    assert list(NAMES.take(find_people(NAMES, ["Zoe\u0308", "bo"]))) == ["Zoë", "bo"]
    assert list(NAMES.take(find_people(NAMES, ["ANN"], ignore_case=True))) == ["ann"]


@pytest.mark.parametrize(
    ("name", "offer"),
    [
        ("Ann", "; did you mean 'ann', 'Anna' or 'Ann Lee'?"),
        ("Bbo", "; did you mean 'Bob' or 'bo'?"),
        ("carol", "; did you mean 'carol@example.org'?"),
        ("Zoë ", "; did you mean 'Zoë'?"),
        ("Zoe", "; did you mean 'Zoë'?"),
        ("nobody at all", ""),
        ("", ""),
        ("bo\nann", ""),
        ("\udcff", ""),
    ],
)
def test_an_unknown_name_is_offered_near_matches(name, offer):
    with pytest.raises(InputError) as caught:
        find_people(NAMES, ["bo", name])
    assert str(caught.value) == f"{name!r} is not in the graph{offer}"
