"""Kernels that score people by the whole graph: PageRank and betweenness."""
