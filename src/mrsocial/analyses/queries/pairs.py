"""Query 3: the pairs in a place with the most common interests, at most so many hops apart.

Inverted lists of the place's interests count what each person shares with all later ones. Only a
pair that would enter the best k has its distance checked, by a bounded search from both ends.
"""

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.queries.joins import distinct, index_of, resolved, sorted_distinct
from mrsocial.analyses.queries.network import Network, known_names, longest_asked
from mrsocial.arrays import Ids
from mrsocial.formats.contest.queries import Queries
from mrsocial.formats.contest.tables import concatenate, select
from mrsocial.graph import CSR
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.contest.hops import Search
from mrsocial.kernels.contest.similar_pairs import best_pairs


def answer(network: Network, queries: Queries) -> list[list[tuple[int, int]]]:
    places = Places(network)
    named = known_names("place", places.names, queries)
    friends, (interests, tag_ids) = network.friends, network.interests
    ks, limits, _ = queries.numbers.T.tolist()
    subjects = list(zip(queries.names, limits, strict=True))
    asked = [(*subject, k) for subject, k in longest_asked(subjects, ks).items() if subject[0] in named]

    def solve(question: tuple[str, int, int], control: Control) -> list[tuple[int, int]]:
        place, limit, k = question
        members = places.people_in(named[place])
        own = interests.take(members)
        followers = CSR.from_pairs(len(tag_ids), own.indices, own.row_indices())
        common, first, second = best_pairs(Search(*friends), members, own, followers, k, limit, control).T
        order, ids = np.lexsort((second, first, -common)), network.ids[members]
        control.advance()
        return list(zip(ids[first[order]].tolist(), ids[second[order]].tolist(), strict=True))

    results = parallel.map_in_order(solve, asked, network.threads, "query 3", len(asked))
    best = {question[:2]: pairs for question, pairs in zip(asked, results, strict=True)}
    return [best.get(subject, [])[:k] for subject, k in zip(subjects, ks, strict=True)]


class Places:
    """What lies in what. An organisation is numbered after the places, as one more part of its place."""

    def __init__(self, network: Network) -> None:
        (ids, names), place_index = distinct(network.load("place"), "place")
        self.names: list[str] = names.tolist()
        organisations, seats = network.load("organisation_isLocatedIn_place")
        organisation_index = index_of(organisations)
        count = len(ids) + len(organisations)

        parts, wholes = map(place_index.find, network.load("place_isPartOf_place"))
        seats = place_index.find(seats)
        seated = seats, len(ids) + organisation_index.find(organisations)
        containing = [
            select((wholes, parts), resolved("place_isPartOf_place", "place", parts, wholes)),
            select(seated, resolved("organisation_isLocatedIn_place", "place", seats)),
        ]
        wholes, parts = concatenate(containing)
        self._parts = CSR.from_pairs(count, wholes, parts)

        present = []
        for table, target, index, first in (
            ("person_isLocatedIn_place", "place", place_index, 0),
            ("person_studyAt_organisation", "organisation_isLocatedIn_place", organisation_index, len(ids)),
            ("person_workAt_organisation", "organisation_isLocatedIn_place", organisation_index, len(ids)),
        ):
            people, where = network.by_person(table)
            at = index.find(where)
            present.append(select((first + at, people), resolved(table, target, at)))
        sites, people = concatenate(present)
        self._people = CSR.from_pairs(count, sites, people)

    def people_in(self, places: list[int]) -> Ids:
        """Who lives, studies or works in these places or inside them, in rising order."""
        inside = np.zeros(self._parts.rows, bool)
        newest = np.array(places, np.int32)
        while len(newest):
            inside[newest] = True
            parts = self._parts.take(newest).indices
            newest = sorted_distinct(parts[~inside[parts]])
        return sorted_distinct(self._people.take(np.flatnonzero(inside).astype(np.int32)).indices)
