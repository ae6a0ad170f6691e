"""FILE: everyone's PageRank, within 1e-8 of the truth in total, on all cores."""

import sys

sys.modules["networkx"] = None  # NetworKit would import it, and needs it for nothing here

from networkit import centrality, graphio  # noqa: E402

DAMPING = 0.85
# Its tolerance is for the last step, which bounds the error when multiplied by damping / (1 - damping).
TOLERANCE = 1e-8 * (1 - DAMPING) / DAMPING

graph = graphio.EdgeListReader(" ", 0).read(sys.argv[1])
ranks = centrality.PageRank(graph, DAMPING, TOLERANCE, False, centrality.SinkHandling.DistributeSinks)
ranks.norm = centrality.Norm.L1_NORM
sys.stdout.writelines(f"{person}\t{score:.10g}\n" for person, score in ranks.run().ranking())
