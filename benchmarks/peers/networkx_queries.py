"""The contest's queries by their definitions, with NetworkX: the tests' oracle and the benchmark's peer.

Usage: networkx_queries.py DATA_DIR QUERY_FILE. It expects clean UTF-8 tables with the contest's file
names. It reads a table only when needed and keeps what queries can share, but has no other tricks.
"""

import heapq
import re
import sys
from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from pathlib import Path

import networkx as nx


def solve(folder, lines):
    def rows(table):
        with open(Path(folder, f"{table}.csv"), encoding="utf-8") as file:
            next(file)
            for line in file:
                yield line.rstrip("\n").split("|")

    def links(table):
        return ((int(row[0]), int(row[1])) for row in rows(table))

    @cache
    def grouped(table, by):
        groups = defaultdict(set)
        for link in links(table):
            groups[link[by]].add(link[1 - by])
        return groups

    @cache
    def names(table):
        return {int(row[0]): row[1] for row in rows(table)}

    birthdays = {int(row[0]): row[4] for row in rows("person")}
    everyone = nx.Graph()
    everyone.add_nodes_from(birthdays)
    everyone.add_edges_from(links("person_knows_person"))

    def induced(people):
        # Searching a copy is several times as fast as searching a subgraph view.
        return nx.from_dict_of_lists({person: people.intersection(everyone[person]) for person in people})

    @cache
    def replies():
        author = dict(links("comment_hasCreator_person"))
        return Counter((author[reply], author[parent]) for reply, parent in links("comment_replyOf_comment"))

    @cache
    def talking(x):
        if x < 0:
            return everyone
        counts, graph = replies(), nx.empty_graph(everyone)
        graph.add_edges_from((a, b) for a, b in everyone.edges if counts[a, b] > x and counts[b, a] > x)
        return graph

    def query1(arguments):
        source, target, x = map(int, arguments.split(","))
        try:
            return [len(nx.bidirectional_shortest_path(talking(x), source, target)) - 1]
        except (nx.NetworkXNoPath, nx.NodeNotFound):
            return [-1]

    def query2(arguments):
        k, date = arguments.split(", ")
        ranked = []
        for tag, followers in grouped("person_hasInterest_tag", 1).items():
            if young := {person for person in followers if birthdays[person] >= date}:
                ranked.append((-max(map(len, nx.connected_components(induced(young)))), names("tag")[tag]))
        return [name for _, name in heapq.nsmallest(int(k), ranked)]

    def people_in(place):
        people = set(grouped("person_isLocatedIn_place", 1)[place])
        for organisation in grouped("organisation_isLocatedIn_place", 1)[place]:
            people |= grouped("person_studyAt_organisation", 1)[organisation]
            people |= grouped("person_workAt_organisation", 1)[organisation]
        return people.union(*map(people_in, grouped("place_isPartOf_place", 1)[place]))

    def query3(arguments):
        k, hops, name = arguments.split(", ", 2)
        people = set().union(*(people_in(place) for place, its in names("place").items() if its == name))
        interests = grouped("person_hasInterest_tag", 0)
        pairs = (
            (-len(interests[a] & interests[b]), a, b)
            for a in people
            for b in people.intersection(nx.single_source_shortest_path_length(everyone, a, int(hops)))
            if a < b
        )
        return [f"{a}|{b}" for _, a, b in heapq.nsmallest(int(k), pairs)]

    def query4(arguments):
        k, name = arguments.split(", ", 1)
        tags = [tag for tag, its in names("tag").items() if its == name]
        forums = set().union(*(grouped("forum_hasTag_tag", 1)[tag] for tag in tags))
        graph = induced(set().union(*(grouped("forum_hasMember_person", 0)[forum] for forum in forums)))
        ranked = []
        for person in graph:
            distances = nx.single_source_shortest_path_length(graph, person)
            # The factor 1 / (n - 1) is the same for all.
            ranked.append((-Fraction((len(distances) - 1) ** 2, sum(distances.values()) or 1), person))
        return [person for _, person in heapq.nsmallest(int(k), ranked)]

    solvers = {"1": query1, "2": query2, "3": query3, "4": query4}
    for line in lines:
        kind, arguments = re.fullmatch(r"query(\d)\((.*)\)", line).groups()
        yield " ".join(map(str, solvers[kind](arguments)))


if __name__ == "__main__":
    queries = Path(sys.argv[2]).read_text(encoding="utf-8").splitlines()
    sys.stdout.writelines(f"{answer}\n" for answer in solve(sys.argv[1], queries))
