"""--people and --person, which `friends` and `suggest` share."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrsocial.errors import InputError
from tests.support.graphs import edge_list, small_graphs
from tests.support.running import SAMPLES, cli, output, settings_of, simulated

FRIENDSHIPS = SAMPLES / "friendships.tsv"
COMMANDS = ["friends -k 1", "friends -k 2 --count", "friends -k 3", "suggest"]


@settings(max_examples=20)
@given(small_graphs(min_people=1), st.sampled_from(COMMANDS), st.integers(1, 5), st.data())
def test_both_flags_add_up(tmp_path, original, command, partitions, data):
    typed, listed = (data.draw(st.lists(st.sampled_from(sorted(original)), max_size=3)) for _ in range(2))
    (tmp_path / "people").write_text("".join(f"{name}\n" for name in listed))
    text, (name, *flags) = edge_list(original), command.split()
    lines = output(name, "-", *flags, stdin=text).decode().splitlines()
    expected = "".join(f"{line}\n" for line in lines if line.split("\t")[0] in typed + listed).encode()
    flags += [f"--person={each}" for each in typed]
    flags += ["--people", tmp_path / "people"] if listed or not typed else []
    assert output(name, "-", *flags, stdin=text) == expected
    assert simulated(name, *flags, text=text, partitions=partitions) == expected


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("Zoe", "'Zoe' is not in the graph; did you mean 'Zoë'?"),
        ("", "'' is not in the graph"),
        ("Nobody\udcff", "'Nobody\\udcff' is not in the graph"),
    ],
)
def test_an_unknown_person_is_an_error(command, typed, message):
    name, *flags = [*command.split(), "--person", "Bo", "--person", typed]
    assert cli(name, FRIENDSHIPS, *flags) == (1, b"", f"mrsocial: {message}\n")
    with pytest.raises(InputError) as error:
        simulated(name, *flags, text=FRIENDSHIPS.read_bytes(), partitions=4)
    assert str(error.value) == message


def test_an_unknown_name_in_a_file_is_a_warning(tmp_path):
    (tmp_path / "people").write_text("A\nnobody\n")
    flags = ["--people", tmp_path / "people", "--person", "C", "--ignore-case", "--partitions", 2]
    result = cli("suggest", "-", *flags, "-r", "inline", "--partitioned", stdin=b"a b\nb c\n")
    assert result.out == b"a\tc\t1\nc\ta\t1\n"
    assert "1 of the people asked for are not in the graph: nobody" in result.err


def test_choosing_nobody_leaves_a_nights_question_as_it_was():
    assert settings_of("friends", "-k", 3, partitions=1).to_json()["options"] == {"k": 3}
