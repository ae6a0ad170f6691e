"""FILE: everyone's local clustering coefficient, on all cores."""

import sys

sys.modules["networkx"] = None  # NetworKit would import it, and needs it for nothing here

from networkit import centrality, graphio  # noqa: E402

graph = graphio.EdgeListReader(" ", 0).read(sys.argv[1])
# Turbo mode orients the friendships by degree, which NetworKit advises for graphs with hubs.
scores = centrality.LocalClusteringCoefficient(graph, turbo=True).run().scores()
sys.stdout.writelines(f"{person}\t{score:.10g}\n" for person, score in enumerate(scores))
