"""Small contest data sets for tests."""

import bz2
import gzip
import random
import shutil
from pathlib import Path

import mrsocial
from mrsocial.analyses.queries import answer_text
from mrsocial.formats.contest.tables import HEADERS

SAMPLE = Path(__file__).parents[2] / "sample_data" / "contest"
SAMPLE_ANSWERS = ["3", "4", "-1", "Chess Pétanque", "Pétanque Go_(game)", "1|2 2|4 1|3", "3 5"]

SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "mac roman": lambda text: text.encode("mac_roman"),
    "decomposed": lambda text: text.replace("é", "e\u0301").encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: f"\n{text}".replace("\n", "\n \n").encode(),
    "padded": lambda text: text.replace("|", " | ").replace(",", " ,\t").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


def copy_of_sample(tmp_path):
    return Path(shutil.copytree(SAMPLE, tmp_path / "contest"))


def answers(folder, queries=SAMPLE / "queries.txt", **options):
    return [answer_text(answer) for answer in mrsocial.queries(folder, queries, **options)]


def append(path, text):
    path.write_bytes(path.read_bytes() + text.encode())


def write_awkward_tables(folder, seed):
    """Tables full of ties, shared names and small components, and queries on them."""
    rng = random.Random(seed)
    people = rng.sample(range(rng.choice([40, 10**6, 2**63 - 1])), rng.randint(2, 30))
    comments = rng.sample(range(10**12), 300) if seed % 2 else range(0, 3000, 10)
    tags, places, sites = range(8), range(9), range(6)
    dates = [f"{year}-{day}" for year in (1968, 1970, 1984) for day in ("01-01", "02-28", "12-31")]

    def pairs(keys, values, count):
        return [(rng.choice(keys), rng.choice(values)) for _ in range(count)]

    knows = pairs(people, people, int(len(people) * rng.choice([0.6, 1.2, 3])))
    authors = {comment: rng.choice(people) for comment in comments}
    parents = {}
    for reply, parent in zip(comments[::2], comments[1::2], strict=True):
        authors[reply], authors[parent] = rng.sample(rng.choice(knows[:25]), 2)
        parents[reply] = parent
    tables = {
        "person": [(person, "a", "b", "c", rng.choice(dates)) for person in people],
        "person_knows_person": knows,
        "comment_hasCreator_person": authors.items(),
        "comment_replyOf_comment": parents.items(),
        "tag": [(tag, f"T{-tag % 7}") for tag in tags],
        "person_hasInterest_tag": pairs(people, tags, rng.choice([0, 1, 4]) * len(people)),
        "forum_hasTag_tag": pairs(sites, tags, 12),
        "forum_hasMember_person": pairs(sites, people, 2 * len(people)),
        "place": [(place, f"P{place % 7}") for place in places],
        "place_isPartOf_place": [(place, rng.randrange(place)) for place in places[2:]],
        "person_isLocatedIn_place": [(person, rng.choice(places)) for person in people],
        "organisation_isLocatedIn_place": [(site, rng.choice(places)) for site in sites],
        "person_studyAt_organisation": pairs(people, sites, 4),
        "person_workAt_organisation": pairs(people, sites, 4),
    }
    for table, rows in tables.items():
        lines = [HEADERS[table], *("|".join(map(str, row)) for row in rows)]
        (folder / f"{table}.csv").write_text("\n".join(lines))
    ks = [0, 1, 2, 3, 7, 1000]
    queries = [f"query1({a}, {b}, {rng.randint(-1, 5)})" for a, b in pairs(people, people, 60) + knows]
    queries += [f"query2({k}, {date})" for k, date in pairs(ks, [*dates, "2000-02-29"], 15)]
    queries += [f"query3({k}, {rng.randint(0, 6)}, P{place})" for k, place in pairs(ks, range(7), 30)]
    queries += [f"query4({k}, T{tag})" for k, tag in pairs(ks, range(7), 10)]
    rng.shuffle(queries)
    return queries
