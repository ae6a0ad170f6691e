"""FILE K [count]: friends within K steps, unsorted."""

import sys

import igraph

graph, k = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False), int(sys.argv[2])
names = [str(person) for person in range(graph.vcount())]
if sys.argv[3:]:
    counts = graph.neighborhood_size(order=k, mindist=1)
    sys.stdout.writelines(f"{name}\t{count}\n" for name, count in zip(names, counts, strict=True))
else:
    # Batches keep the lists in the cache; each starts with the person.
    for first in range(0, len(names), 256):
        for reached in graph.neighborhood(range(first, min(first + 256, len(names))), order=k):
            sys.stdout.write("\t".join([names[person] for person in reached]) + "\n")
