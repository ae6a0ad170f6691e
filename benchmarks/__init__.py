"""Whole-process benchmarks. Run `make bench`, or `make bench ARGS="cliques friends"` for some."""
