"""Query 4: the people of highest closeness among the members of the forums with a tag.

The members' graph is cut out and handed to the top-k closeness search.
"""

import numpy as np

from mrsocial.analyses.closeness import top_people
from mrsocial.analyses.queries.joins import index_of, resolved
from mrsocial.analyses.queries.network import TAG_MEMBERS, Network, known_names, longest_asked
from mrsocial.formats.contest.queries import Queries
from mrsocial.graph import CSR, Names, subgraph, trusted_graph


def answer(network: Network, queries: Queries) -> list[list[int]]:
    tag_ids, tag_names = network.tags
    named = known_names("tag", tag_names.tolist(), queries)
    tags, people = network.load(TAG_MEMBERS)
    tags, people = index_of(tag_ids).find(tags), network.find_people(people)
    known = resolved("forum_hasMember_person", "person", people)
    members = CSR.from_pairs(len(tag_ids), tags[known], people[known])
    # Numbered by id rather than by name, which makes ties go by id.
    everyone = trusted_graph(Names.of(map(str, network.ids.tolist())), *network.friends)

    ks = queries.numbers[:, 0].tolist()
    best = {}
    for name, k in longest_asked(queries.names, ks).items():
        inside = np.zeros(network.people, bool)
        inside[members.take(np.array(named.get(name, []), np.int32)).indices] = True
        if inside.any():
            graph = subgraph(everyone, inside)
            best[name] = network.ids[inside][
                top_people(graph, min(k, graph.people), network.threads)
            ].tolist()
    return [best.get(name, [])[:k] for name, k in zip(queries.names, ks, strict=True)]
