"""Make up the contest's 14 tables, and queries about them.

Sizes per person follow the contest's 1,000-person set and LDBC's scale factor 1. Friends tend to
share a city and interests; popularity, of people, places and tags, is heavy-tailed.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.errors import UsageError
from mrsocial.formats.contest.tables import HEADERS
from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.kernels.contest.contest_text import format_rows
from mrsocial.options import DEFAULT_SEED, Options, option

QUERY_FILE = "queries.txt"

FRIENDS, INTERESTS, THREADS, FORUMS = 30, 10, 70, 10  # per person, on average
COMMENTS_PER_THREAD, MEMBERS_PER_FORUM = 3, 16
CONTINENTS = ("Africa", "Asia", "Europe", "North_America", "Oceania", "South_America")
MOST_COUNTRIES, MOST_CITIES, MOST_TAGS = 110, 1300, 16_000
FIRST_BIRTHDAY, BIRTHDAYS = np.datetime64("1980-02-01"), 3650
JOINED = "2012-06-17T04:34:59Z"
# How often each threshold from -1 up occurs among the contest's 5,000 queries of type 1.
THRESHOLD_COUNTS = (2996, 1181, 502, 175, 88, 34, 14, 6, 2)
PEOPLE_PER_BATCH = 5000  # the comments and forums of so many are in memory at once


@dataclass(frozen=True)
class ContestOptions(Options):
    """Write the contest's 14 tables, about 10 kB a person, and queries.txt into a folder."""

    EXAMPLES = ("mrsocial generate contest --people 10000 --queries 100 -o network",)

    people: int = option(1000, "How many people.", minimum=1)
    queries: int = option(20, "How many queries of each of the four kinds.", minimum=0)
    seed: int = option(DEFAULT_SEED, "Seed for the random choices.", minimum=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.people >= 2**31 or self.queries >= 2**31:
            raise UsageError("--people and --queries must be below 2**31")


def write_contest(folder: Path, people: int, queries: int, seed: int) -> None:
    """Write the tables, and `queries` queries of each kind, into a folder that exists."""
    world = World(people, seed)
    for table, header in HEADERS.items():
        (folder / f"{table}.csv").write_bytes(f"{header}\n".encode())
    for table, rows in world.tables():
        with open(folder / f"{table}.csv", "ab") as file:
            file.write(rows)
    (folder / QUERY_FILE).write_bytes(_text(world.queries(queries)))


class World:
    """People are numbered city by city; `ids` holds the ids that they are written under."""

    def __init__(self, people: int, seed: int) -> None:
        self.people, self.random = people, np.random.default_rng(seed)
        self.ids = self.random.permutation(people)
        self._make_places()
        self._make_friends()
        self._make_interests()

    def _draw(self, weights: Floats, count: int) -> Counts:
        return self.random.choice(len(weights), count, p=weights / weights.sum())

    def _one_from_each(self, csr: CSR, rows: Ids) -> Ids:
        return csr.indices[csr.indptr[rows] + self.random.integers(csr.sizes[rows])]

    def _make_places(self) -> None:
        countries = min(MOST_COUNTRIES, 2 + self.people // 20)
        cities = min(MOST_CITIES, 3 + self.people // 4)
        self.first_city = len(CONTINENTS) + countries
        self.place_names = [*CONTINENTS, *_names("Country", countries), *_names("City", cities)]
        self.place_names[-1] = self.place_names[len(CONTINENTS)]  # as in the contest, a name is shared
        self.place_types = ["continent"] * len(CONTINENTS) + ["country"] * countries + ["city"] * cities
        continents = np.arange(countries) % len(CONTINENTS)
        self.parents = np.concatenate([continents, len(CONTINENTS) + self._draw(_zipf(countries), cities)])
        self.homes = self.first_city + np.sort(self.random.integers(cities, size=self.people))

    def _make_friends(self) -> None:
        count = self.people * min(FRIENDS, 1 + self.people // 8) // 2
        sociability = self.random.lognormal(0, 1, self.people)
        ones = self._draw(sociability, count)
        nearby = (ones + self.random.geometric(1 / FRIENDS, count)) % self.people
        others = np.where(self.random.random(count) < 0.6, nearby, self._draw(sociability, count))
        self.friends = CSR.from_pairs(self.people, _narrow(ones), _narrow(others), both_ways=True)

    def _make_interests(self) -> None:
        self.tag_names = _names("Tag", min(MOST_TAGS, 5 + self.people * 3 // 2))
        fans = np.repeat(np.arange(self.people), self.random.geometric(1 / INTERESTS, self.people))
        tags = self._draw(_zipf(len(self.tag_names)), len(fans))
        # Half of the interests are a country's own favourites.
        local = self.parents[self.homes[fans] - len(CONTINENTS)] * (self.random.random(len(fans)) < 0.5)
        tags = (tags + local * len(self.tag_names) // self.first_city) % len(self.tag_names)
        self.interests = CSR.from_pairs(self.people, _narrow(fans), _narrow(tags))

    def tables(self) -> Iterator[tuple[str, bytes]]:
        """Batches of rows, each with its table's name."""
        births = FIRST_BIRTHDAY + self.random.integers(BIRTHDAYS, size=self.people)
        people = zip(self.ids.tolist(), births.astype(str), strict=True)
        yield "person", _text(f"{id}|Person|{id}|other|{born}|{JOINED}|192.0.2.1|Lynx" for id, born in people)
        yield "tag", _text(f"{id}|{name}|urn:tag:{id}" for id, name in enumerate(self.tag_names))
        places = enumerate(zip(self.place_names, self.place_types, strict=True))
        yield "place", _text(f"{id}|{name}|urn:place:{id}|{kind}" for id, (name, kind) in places)
        yield "place_isPartOf_place", _rows(len(CONTINENTS) + np.arange(len(self.parents)), self.parents)
        yield "person_isLocatedIn_place", _rows(self.ids, self.homes)
        friends, interests = self.friends, self.interests
        yield "person_knows_person", _rows(self.ids[friends.row_indices()], self.ids[friends.indices])
        yield "person_hasInterest_tag", _rows(self.ids[interests.row_indices()], interests.indices)
        yield from self._organisations()
        yield from self._comments()
        yield from self._forums()

    def _organisations(self) -> Iterator[tuple[str, bytes]]:
        """Each city has a university and each country a company, whose id is ten times the place's."""
        places = np.arange(len(CONTINENTS), len(self.place_names))
        yield "organisation_isLocatedIn_place", _rows(10 * places, places)
        for table, in_country in ("person_studyAt_organisation", False), ("person_workAt_organisation", True):
            who = np.flatnonzero(self.random.random(self.people) < 0.8)
            away = self.random.random(len(who)) < 0.1
            where = np.where(away, self.random.choice(self.homes, len(who)), self.homes[who])
            where = self.parents[where - len(CONTINENTS)] if in_country else where
            yield table, _rows(self.ids[who], 10 * where, self.random.integers(2000, 2013, len(who)))

    def _batch_sizes(self, per_person: int) -> list[int]:
        starts = range(0, self.people if len(self.friends.indices) else 0, PEOPLE_PER_BATCH)
        return [min(PEOPLE_PER_BATCH, self.people - start) * per_person for start in starts]

    def _comments(self) -> Iterator[tuple[str, bytes]]:
        """In a thread two people, nearly always friends, answer each other in turn."""
        written, owners = 0, self.friends.row_indices()
        # Most talk is on a few friendships, so that each threshold of query 1 leaves another graph.
        talkativeness = self.random.lognormal(0, 2.5, len(owners))
        for count in self._batch_sizes(THREADS):
            friendships = self._draw(talkativeness, count)
            hosts, strangers = owners[friendships], self.random.integers(self.people, size=count)
            guests = np.where(self.random.random(count) < 0.02, strangers, self.friends.indices[friendships])
            lengths = self.random.geometric(1 / COMMENTS_PER_THREAD, count)
            threads = np.repeat(np.arange(count), lengths)
            turns = np.arange(len(threads)) - indptr_of(lengths)[threads]
            comments = 10 * (written + np.arange(len(threads)))
            written += len(threads)
            authors = np.where(turns % 2, guests[threads], hosts[threads])
            yield "comment_hasCreator_person", _rows(comments, self.ids[authors])
            yield "comment_replyOf_comment", _rows(comments[turns > 0], comments[turns > 0] - 10)

    def _forums(self) -> Iterator[tuple[str, bytes]]:
        """A forum is about one of its host's interests, and its members are the host's friends."""
        written = 0
        for count in self._batch_sizes(FORUMS):
            hosts = self.random.choice(self.friends.indices, count)
            forums = 10 * (written + np.arange(count))
            written += count
            yield "forum_hasTag_tag", _rows(forums, self._one_from_each(self.interests, hosts))
            seats = np.repeat(np.arange(count), self.random.geometric(1 / MEMBERS_PER_FORUM, count))
            members = CSR.from_pairs(count, _narrow(seats), self._one_from_each(self.friends, hosts[seats]))
            rows = _rows(forums[members.row_indices()], self.ids[members.indices])
            yield "forum_hasMember_person", rows.replace(b"\n", f"|{JOINED}\n".encode())

    def queries(self, count: int) -> Iterator[str]:
        """As in the contest, k is 3 to 8 and most hop limits are 2; popular places and tags recur."""
        ends = self.random.integers(self.people, size=(2, count)).tolist()
        thresholds = self._draw(np.array(THRESHOLD_COUNTS, float), count) - 1
        yield from map("query1({}, {}, {})".format, *ends, thresholds.tolist())

        ks = self.random.integers(3, 9, (3, count)).tolist()
        dates = FIRST_BIRTHDAY + self.random.integers(BIRTHDAYS, size=count)
        yield from map("query2({}, {})".format, ks[0], dates.astype(str))

        places = self.random.choice(self.homes, count)
        chance = self.random.random(count)
        for wider in chance < 0.5, chance < 0.05:  # from city to country, then to continent
            places[wider] = self.parents[places[wider] - len(CONTINENTS)]
        limits = (1 + self.random.geometric(0.55, count)).tolist()
        yield from map("query3({}, {}, {})".format, ks[1], limits, (self.place_names[at] for at in places))

        tags = self.random.choice(self.interests.indices, count)
        yield from map("query4({}, {})".format, ks[2], (self.tag_names[at] for at in tags))


def _zipf(count: int) -> Floats:
    return 1 / np.arange(2.0, count + 2)


def _names(stem: str, count: int) -> list[str]:
    """Some hold the commas, brackets and accents that the contest's names do."""
    return [f"{stem}_{number}" + ("", "", "", ",_Sur", "_(Île)")[number % 5] for number in range(count)]


def _narrow(values: Counts) -> Ids:
    return values.astype(np.int32)


def _rows(*columns: Counts | Ids) -> bytes:
    return format_rows(np.array(columns, np.int64).T, b"|")


def _text(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()
