"""FILE: a line for each community that the parallel Louvain method finds with refinement, on all cores."""

import sys
from collections import defaultdict

sys.modules["networkx"] = None  # NetworKit would import it, and needs it for nothing here

from networkit import community, graphio  # noqa: E402

graph = graphio.EdgeListReader(" ", 0).read(sys.argv[1])
members = defaultdict(list)
for person, label in enumerate(community.PLM(graph, refine=True).run().getPartition().getVector()):
    members[label].append(str(person))
sys.stdout.writelines("\t".join(group) + "\n" for group in members.values())
