"""Compare a column of `people` with what its own command prints."""

ADDED = ("pagerank", "closeness", "betweenness", "community")


def column_of(table, at):
    return {fields[0]: fields[at] for fields in (line.split(b"\t") for line in table.splitlines())}


def printed_by_own_command(column, run):
    """`run` gets a command's name, and returns its output."""
    if column != "community":
        return column_of(run(column), 1)
    lines = enumerate(run("communities").splitlines(), 1)
    return {person: b"%d" % number for number, line in lines for person in line.split(b"\t")}
