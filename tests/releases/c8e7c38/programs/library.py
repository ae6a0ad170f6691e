"""Uses every name in the release's `mrsocial.__all__`, with every argument."""

import copy
import pickle
import warnings
from pathlib import Path

import mrsocial


def show_graph(graph):
    weights = None if graph.weights is None else graph.weights.tolist()
    print(graph.people, graph.friendships, list(graph.names), list(graph.pairs()))
    print(graph.degrees.tolist(), graph.indptr.tolist(), graph.indices.tolist(), weights)


graph = mrsocial.read_graph("inputs/friends.tsv")
social = mrsocial.read_graph([Path("inputs/social.tsv")], threads=1)
calls = mrsocial.read_graph(
    path="inputs/calls.csv",
    format="edges",
    mutual=True,
    weighted=True,
    delimiter=";",
    header=True,
    columns=["from", 2, "minutes"],
    encoding="cp1252",
    multiline=True,
    ignore_case=True,
    skip_bad_lines=True,
)
show_graph(graph)
show_graph(calls)
print(graph.names[1], graph.names[-2:], len(graph.names), graph.names.index("Cy"), "Cy" in graph.names)

small = mrsocial.Graph.from_pairs(pairs=[(7, "a"), ("a", 7)], people=["z"], weights=[1, 2], mutual=True)
show_graph(small)
show_graph(mrsocial.Graph.from_networkx(graph=small.to_networkx(), weight="weight", mutual=False))
show_graph(mrsocial.Graph.from_scipy(matrix=small.to_scipy(), names="pqr", weighted=True, mutual=False))
show_graph(
    mrsocial.Graph.from_pandas(
        frame=small.to_pandas(), source="target", target="source", weight="weight", mutual=False
    )
)
show_graph(pickle.loads(pickle.dumps(small)))
show_graph(copy.deepcopy(small))
show_graph(mrsocial.core(graph=graph, k=4))
show_graph(mrsocial.largest_component(graph=small))
print(list(mrsocial.stats(graph=graph).items())[:8])

print(list(mrsocial.friends(graph, 1)))
print(list(mrsocial.friends(graph=graph, k=2, people=["Ada"], threads=1)))
print(mrsocial.friend_counts(graph))
print(mrsocial.friend_counts(graph=graph, k=3, people=["Zoë"], threads=2))
print(list(mrsocial.cliques(graph, 2)))
print(sorted(mrsocial.cliques(graph=graph, min_size=4, sort=False, threads=1)))
print(mrsocial.clique_counts(graph=social, min_size=2, threads=1))
print(list(mrsocial.max_cliques(graph=social, threads=1)))
print(mrsocial.clusters(graph), mrsocial.clusters(graph=graph, adopt=True, threads=1))
print(mrsocial.closeness(graph), mrsocial.closeness(graph=social, top=2, threads=1))

largest = mrsocial.max_clique(graph=graph, time_limit=600, threads=1)
print(tuple(largest), largest.proven, largest == mrsocial.MaxClique(largest.members, largest.upper_bound))
cut = mrsocial.min_cut(graph=calls, method="karger", trials=500, seed=2, threads=1)
print(tuple(mrsocial.min_cut(graph)), tuple(cut), cut == mrsocial.Cut(cut.value, cut.sides, cut.edges))
for name, found in mrsocial.estimate_closeness(graph=social, sample="10%", top=2, seed=5, threads=1).items():
    print(name, f"{found.score:.8f} {found.error:.8f}", found == mrsocial.Estimate(*found))

print(mrsocial.queries("inputs/contest", "inputs/contest/queries.txt"))
print(mrsocial.queries(folder="inputs/contest", asked=["query1(1, 6, 0)"], encoding="utf-8", threads=1))

try:
    mrsocial.read_graph("inputs/traffic.log", format="dimacs")
except mrsocial.InputError as error:
    print(error.source, error.line, bool(error.cause))
    print(isinstance(error, mrsocial.MrsocialError), isinstance(error, ValueError))
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    print(mrsocial.friend_counts(graph, people=["Nobody"]))
print([warning.category is mrsocial.MrsocialWarning for warning in caught])

calls.weights = calls.weights * 2
print(mrsocial.min_cut(calls).value)
calls.weights = None
print(mrsocial.min_cut(calls).value)
