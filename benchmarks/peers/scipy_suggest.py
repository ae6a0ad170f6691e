"""FILE: each person's ten best suggestions, from the square of the adjacency matrix, in blocks of rows."""

import sys

import numpy as np
from scipy import sparse

TOP, ROWS = 10, 256  # larger blocks leave the cache, and smaller ones pay more for each call

ends = np.loadtxt(sys.argv[1], np.int32)
people = int(ends.max()) + 1
names = sorted(map(str, range(people)))
ends = np.argsort(np.array(names, np.int32)).astype(np.int32)[ends]  # in name order, which decides ties
half = sparse.csr_array((np.ones(len(ends), np.int32), ends.T), shape=(people, people))
graph = half + half.T
# One product gives the count times `people`, and makes it negative for whoever is known already.
KNOWN = -(2**30)
assert np.diff(graph.indptr).max() * people < -KNOWN
loops = sparse.eye_array(people, dtype=np.int32, format="csr")
left = sparse.hstack([graph, loops], "csr")
right = sparse.vstack([graph * people, (graph + loops) * KNOWN], "csr")

for first in range(0, people, ROWS):
    product = left[first : first + ROWS] @ right
    scores = product.data - product.indices
    # Cut each row into TOP parts. None of its best is below the least of their maxima, so few need sorting.
    starts, sizes = product.indptr[:-1, None], np.diff(product.indptr)
    parts = starts + sizes[:, None] * np.arange(TOP) // TOP
    floors = np.maximum.reduceat(scores, parts.ravel()).reshape(-1, TOP).min(axis=1)
    kept = np.flatnonzero(scores >= np.maximum(floors, 1).repeat(sizes))
    rows = np.searchsorted(product.indptr, kept, "right") - 1
    kept = kept[np.argsort(rows * -KNOWN - scores[kept])]
    is_best = np.arange(len(rows)) - np.searchsorted(rows, rows) < TOP
    kept, rows = kept[is_best], rows[is_best] + first
    others, counts = product.indices[kept], product.data[kept] // people
    found = zip(rows.tolist(), others.tolist(), counts.tolist(), strict=True)
    sys.stdout.write("".join([f"{names[row]}\t{names[other]}\t{count}\n" for row, other, count in found]))
