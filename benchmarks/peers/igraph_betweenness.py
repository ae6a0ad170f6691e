"""FILE: everyone's betweenness, normalised as NetworkX does."""

import sys

import igraph

graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)
pairs = (graph.vcount() - 1) * (graph.vcount() - 2) / 2
sys.stdout.writelines(f"{person}\t{paths / pairs:.10g}\n" for person, paths in enumerate(graph.betweenness()))
