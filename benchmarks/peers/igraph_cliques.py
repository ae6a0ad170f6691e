"""FILE: maximal cliques of three or more, unsorted, written by igraph's C code."""

import sys

import igraph

igraph.Graph.Read_Edgelist(sys.argv[1], directed=False).maximal_cliques(min=3, file=sys.stdout)
