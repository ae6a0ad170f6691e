"""`mrsocial stage show`."""

import pytest

from tests.support.running import SAMPLES, cli, output, run_stages, stages_of

TRIANGLE = b"Ada\tBo\nBo\tCy\nCy\tAda\nCy\tDee\n"
COMMANDS = [
    "cliques",
    "cliques --count",
    "clusters",
    "closeness --sample 8",
    "friends -k 3 --count",
    "friends -k 3",
    "graph",
    "max-clique --all",
    "min-cut",
    "suggest",
    "betweenness",
    "pagerank --iterations 1 --partitioned",
]


def shown(stages, text=TRIANGLE):
    return [
        line.split("\t")
        for line in output("stage", "show", stdin=run_stages(stages, text).out).decode().splitlines()
    ]


@pytest.mark.parametrize("partitions", [1, 3])
def test_the_input_and_the_block_are_shown_as_lists_of_names(partitions):
    stages = stages_of(output("cliques", "-", "--count", "--partitions", partitions, "--print-pipe"))
    friends = {"Ada": ["Bo", "Cy"], "Bo": ["Ada", "Cy"], "Cy": ["Ada", "Bo", "Dee"], "Dee": ["Cy"]}
    for count, kind in (1, "Mentions"), (6, "Block"):
        assert {row[2]: sorted(row[3:]) for row in shown(stages[:count]) if row[1] == kind} == friends


@pytest.mark.parametrize("command", COMMANDS)
def test_every_point_of_a_pipe_is_shown_without_bare_numbers(command):
    stages = stages_of(output(*command.split(), "-", "--partitions", 2, "--print-pipe"))
    for count in (number + 1 for number, stage in enumerate(stages) if stage):
        cells = [
            cell
            for row in shown(stages[:count])
            for cell in row[: 3 if row[1:2] in (["Roster"], ["Directory"]) else None]
        ]
        assert not [cell for cell in cells if cell.startswith("#")]
        assert "Bo" in cells or (command == "cliques --count" and "3" in cells)


def test_the_contests_tables_are_shown():
    asked, table = SAMPLES / "contest/queries.txt", SAMPLES / "contest/tag.csv"
    rows = shown([["stage", "queries", "map", 1, "--queries", asked, "--file", table]], table.read_bytes())
    assert ["0", "tag", *table.read_text().splitlines()[1].split("|")[:2]] in rows


def test_a_part_of_the_records_is_shown_by_number_and_a_damaged_one_is_refused():
    records = run_stages(
        [["stage", "cliques", *side] for side in (["map", 1], ["reduce", 1], ["reduce", 2])], TRIANGLE
    ).out
    (block,) = (line for line in records.splitlines(keepends=True) if b"\tBlock\t" in line)
    assert output("stage", "show", stdin=block).startswith(b"0\tBlock\t#0\t#1\t#2\t#3\n")
    result = cli("stage", "show", stdin=block[:-9] + b"\n")
    assert result.status == 1 and "damaged" in result.err
