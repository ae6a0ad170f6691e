"""The phases of the Leiden method: moving nodes, refining communities and contracting the graph."""
