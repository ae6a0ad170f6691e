"""Hartuv and Shamir's recursion as published, on igraph's minimum cut."""

import sys

import igraph


def textbook_clusters(graph):
    """The highly connected subgraphs of three or more vertices, as lists of names."""
    found, pieces = [], graph.decompose()
    while pieces:
        piece = pieces.pop()
        if piece.vcount() < 3:
            continue
        cut = piece.mincut()
        if cut.value > piece.vcount() / 2:
            found.append(piece.vs["name"])
        else:
            pieces += [piece.induced_subgraph(side) for side in cut.partition]
    return found


if __name__ == "__main__":
    graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=False)
    graph.vs["name"] = range(graph.vcount())
    for members in textbook_clusters(graph):
        print(*members)
