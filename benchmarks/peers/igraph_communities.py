"""FILE: the mean modularity of five seeded runs of the Leiden method, each of two iterations."""

import random
import sys
from statistics import mean

import igraph

graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)
random.seed(1)  # igraph draws from Python's generator
print(mean(graph.community_leiden("modularity", n_iterations=2).modularity for _ in range(5)))
