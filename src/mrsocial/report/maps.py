"""Draw parts of a graph: a map of who matters most, one group, and the surroundings of a cut."""

import numpy as np

from mrsocial.arrays import Floats, Ids, distinct
from mrsocial.graph import Graph, adjacency, subgraph
from mrsocial.report.drawing import RING_MEMBERS, Drawing, Label, Node, path, ring, short_names
from mrsocial.report.findings import CoreCut
from mrsocial.report.layout import positions
from mrsocial.report.render import columns

# More people or lines than these make a blot, not a picture.
_MAP_PEOPLE = 240
_MAP_EDGES = 1_200
_MEMBERS_ON_MAP = 20
_PEOPLE_PER_SIDE = 24
_LONGEST_PATH = 6

_WIDTH, _MARGIN = 900, 44
_MAP_HEIGHT, _CUT_HEIGHT = 660, 480
_SMALLEST_DOT, _LARGEST_DOT, _ALL_DOTS = 4, 13, 4_500  # radii, and a sum of their squares
_LABELS, _LABEL_COLUMNS = 24, 16
_COLUMN_WIDTH, _LINE_HEIGHT = 16, 30  # of a label at its largest, on a phone


def overview(graph: Graph, central: Ids, groups: list[Ids], seed: int) -> Drawing:
    """The central people, the groups in their colours, and as many of the best connected as fit."""
    kept = np.zeros(graph.people, np.bool_)
    tones = {person: f"t{at}" for at, group in enumerate(groups) for person in group.tolist()}
    for people in (central, *(_best_connected(graph, group, _MEMBERS_ON_MAP) for group in groups)):
        kept[people] = True
    kept[_on_shortest_paths(graph, int(central[0]), [*central, *(group[0] for group in groups)])] = True
    others = np.flatnonzero(~kept & (graph.degrees > 0)).astype(np.int32)
    kept[_best_connected(graph, others, _MAP_PEOPLE - int(kept.sum()))] = True
    people = np.flatnonzero(kept).astype(np.int32)
    friendships = _matrix(graph, people)
    edges, leaders = _strongest(friendships), np.searchsorted(people, central)
    edges[np.ix_(leaders, leaders)] = friendships[np.ix_(leaders, leaders)]
    classes = [tones.get(person, "plain") + " central" * (person in central) for person in people.tolist()]
    nodes = _placed(graph, people, edges, classes, _MAP_HEIGHT, seed)
    named = [
        *leaders.tolist(),
        *(range(len(people)) if len(people) <= _LABELS else ()),
    ]
    thinned = not np.array_equal(edges, friendships)
    return Drawing(_WIDTH, _MAP_HEIGHT, nodes, _lines(nodes, edges), _labels(nodes, named), thinned)


def group(graph: Graph, members: Ids, tone: str) -> Drawing:
    """Of a large group, members evenly spaced by name: its best connected would make it look denser."""
    drawn = min(len(members), RING_MEMBERS)
    people = members[np.arange(drawn) * len(members) // drawn]
    degrees = graph.degrees[people]
    pairs = np.argwhere(np.triu(_matrix(graph, people))).tolist()
    return ring(list(graph.names.take(people)), pairs, (degrees / degrees.max()).tolist(), tone)


def around_cut(cut: CoreCut, seed: int) -> Drawing:
    """The ends of the friendships cut, and those nearest to them on each side."""
    graph, sides = cut.graph, []
    for ends, side in zip(
        np.array(cut.edges, np.int32).T, (cut.smaller_side, ~cut.smaller_side), strict=True
    ):
        near = np.unique(ends)[:_PEOPLE_PER_SIDE]
        for _ in range(3):
            friends = np.setdiff1d(distinct(adjacency(graph).take(near).indices), near, assume_unique=True)
            near = np.append(
                near, _best_connected(graph, friends[side[friends]], _PEOPLE_PER_SIDE - len(near))
            )
        sides.append(near)
    people = np.sort(np.concatenate(sides))
    small, edges = cut.smaller_side[people], _matrix(graph, people)
    severed = edges * (small[:, None] != small)
    tones = ["t1" if inside else "t0" for inside in small]
    nodes = _placed(graph, people, edges - severed / 2, tones, _CUT_HEIGHT, seed)
    lines = _lines(nodes, edges - severed) | {"severed": path(nodes, np.argwhere(np.triu(severed)).tolist())}
    return Drawing(
        _WIDTH, _CUT_HEIGHT, nodes, lines, _labels(nodes, np.flatnonzero(severed.any(axis=1)).tolist())
    )


def _best_connected(graph: Graph, people: Ids, most: int) -> Ids:
    return people[np.argsort(-graph.degrees[people], kind="stable")[:most]]


def _on_shortest_paths(graph: Graph, centre: int, targets: list[int]) -> list[int]:
    """The people on a shortest path from the centre to each target that is near enough."""
    previous = np.full(graph.people, -1, np.int32)
    previous[centre], frontier = centre, np.array([centre], np.int32)
    for _ in range(_LONGEST_PATH):
        if previous[targets].min() >= 0:
            break
        friends = adjacency(graph).take(frontier)
        new = previous[friends.indices] < 0
        np.maximum.at(previous, friends.indices[new], np.repeat(frontier, friends.sizes)[new])
        frontier = np.flatnonzero(np.bincount(friends.indices[new])).astype(np.int32)
    people = []
    for person in targets:
        while previous[person] >= 0 and person != centre:
            people.append(person)
            person = previous[person]
    return people


def _matrix(graph: Graph, people: Ids) -> Floats:
    """Who knows whom, among sorted people."""
    kept = np.zeros(graph.people, np.bool_)
    kept[people] = True
    friends, matrix = adjacency(subgraph(graph, kept)), np.zeros((len(people), len(people)))
    matrix[friends.row_indices(), friends.indices] = 1
    return matrix


def _strongest(edges: Floats) -> Floats:
    """If there are too many: each person's closest friendships, and enough others to split no component."""
    if edges.sum() <= 2 * _MAP_EDGES:
        return edges
    degrees, common = edges.sum(axis=1), edges @ edges
    similarity = edges * (common + 1) / (degrees[:, None] + degrees - common + 1)
    everyone = np.arange(len(edges))
    onward = (everyone - everyone[:, None]) % len(edges)  # breaking ties by name would invent hubs
    ranks = np.argsort(np.lexsort((onward, -similarity)))
    ranks = np.minimum(ranks, ranks.T)
    kept: Floats = edges * (ranks < np.sort(ranks[edges > 0])[2 * _MAP_EDGES])
    piece = everyone.copy()
    for some in (kept, edges):
        for one, other in np.argwhere(np.triu(some)).tolist():
            if piece[one] != piece[other]:
                piece[piece == piece[one]] = piece[other]
                kept[one, other] = kept[other, one] = 1
    return kept


def _placed(
    graph: Graph, people: Ids, springs: Floats, tones: list[str], height: int, seed: int
) -> list[Node]:
    frame = np.array([_WIDTH, height]) - 2 * _MARGIN
    places = np.rint(_MARGIN + positions(springs, _WIDTH / height, seed) * frame).astype(int).tolist()
    degrees = graph.degrees[people]
    areas = degrees * min(_LARGEST_DOT**2 / degrees.max(), _ALL_DOTS / degrees.sum())
    radii = np.rint(_SMALLEST_DOT + np.sqrt(areas)).astype(int)
    details = zip(places, radii.tolist(), tones, graph.names.take(people), strict=True)
    return [Node(x, y, radius, tone, name) for (x, y), radius, tone, name in details]


def _lines(nodes: list[Node], edges: Floats) -> dict[str, str]:
    pairs = np.argwhere(np.triu(edges)).tolist()
    return {"tie" if len(pairs) > _MAP_PEOPLE else "tie few": path(nodes, pairs)}


def _labels(nodes: list[Node], wanted: list[int]) -> list[Label]:
    """Names above or below their dots, in order of importance, wherever they cover no earlier one."""
    placed: list[tuple[Label, int]] = []
    named = [nodes[at] for at in dict.fromkeys(wanted)][:_LABELS]
    for node, text in zip(named, short_names([node.name for node in named], _LABEL_COLUMNS), strict=True):
        half = columns(text) * _COLUMN_WIDTH // 2
        x, gap = min(max(node.x, half), _WIDTH - half), node.radius + _LINE_HEIGHT // 2 - 3
        for y in (node.y - gap, node.y + gap):
            if all(abs(x - o.x) > half + reach or abs(y - o.y) >= _LINE_HEIGHT for o, reach in placed):
                placed.append((Label(x, y, text), half))
                break
    return [label for label, _ in placed]
