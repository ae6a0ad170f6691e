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
# One product both counts and marks: whoever is known already gets a negative count.
loops = sparse.eye_array(people, dtype=np.int32, format="csr")
left, right = sparse.hstack([graph, loops], "csr"), sparse.vstack([graph, (graph + loops) * -people], "csr")

for first in range(0, people, ROWS):
    product = left[first : first + ROWS] @ right
    scores = product.data.astype(np.int64) * people - product.indices
    # Cut each row into TOP parts. None of its best is below the least of their maxima, so few need sorting.
    starts, sizes = product.indptr[:-1, None], np.diff(product.indptr)
    parts = starts + sizes[:, None] * np.arange(TOP) // TOP
    floors = np.maximum.reduceat(scores, parts.ravel()).reshape(-1, TOP).min(axis=1)
    kept = np.flatnonzero(scores >= np.maximum(floors, 1).repeat(sizes))
    rows = np.searchsorted(product.indptr, kept, "right") - 1
    kept = kept[np.argsort(rows * people**2 - scores[kept])]
    is_best = np.arange(len(rows)) - np.searchsorted(rows, rows) < TOP
    kept, rows = kept[is_best], rows[is_best] + first
    found = zip(rows.tolist(), product.indices[kept].tolist(), product.data[kept].tolist(), strict=True)
    sys.stdout.write("".join([f"{names[row]}\t{names[other]}\t{count}\n" for row, other, count in found]))
