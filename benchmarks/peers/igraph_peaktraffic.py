"""LOG: the Peak Traffic puzzle with a Python set and igraph."""

import sys

import igraph

with open(sys.argv[1]) as log:
    distinct = {line.partition("\t")[2] for line in log}
wrote = {tuple(pair.split()) for pair in distinct}
graph = igraph.Graph.TupleList((a, b) for a, b in wrote if a < b and (b, a) in wrote)
names = graph.vs["name"]
sys.stdout.writelines(
    sorted(", ".join(sorted(names[i] for i in c)) + "\n" for c in graph.maximal_cliques(min=3))
)
