"""FILE [K]: everyone's closeness, or the top K, on all cores."""

import sys

sys.modules["networkx"] = None  # NetworKit would import it, and needs it for nothing here

from networkit import centrality, graphio  # noqa: E402

graph = graphio.EdgeListReader(" ", 0).read(sys.argv[1])
if sys.argv[2:]:
    # Cut-off searches without level bounds, which NetworKit advises for graphs of small diameter.
    top = centrality.TopCloseness(graph, int(sys.argv[2]), True, False).run()
    scores = zip(top.topkNodesList(), top.topkScoresList(), strict=True)
else:
    scores = centrality.Closeness(graph, True, centrality.ClosenessVariant.GENERALIZED).run().ranking()
sys.stdout.writelines(f"{person}\t{score:.10g}\n" for person, score in scores)
