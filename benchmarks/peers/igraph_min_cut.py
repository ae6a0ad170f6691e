"""The value of a minimum cut, by igraph's Stoer-Wagner."""

import sys

import igraph

graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)
print(f"value\t{graph.mincut_value():g}")
