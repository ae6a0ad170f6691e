"""The mapper of each further degree of `friends`."""

from mrsocial.analyses.settings import Settings
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.reducers.friends import Frontier, Wave
from mrsocial.reducers.names import Directory
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import maps


@maps(Frontier)
def send_frontiers(frontier: Frontier, settings: Settings) -> Output:
    """Each list, once for each partition that owns a friend of its person, with any names that it needs."""
    waves, directory = Wave(frontier.people, frontier.reached), Directory(frontier.named, frontier.names)
    named = Numbering([frontier.named])
    for home, wave in waves.split(frontier.partitions, settings.partitions):
        yield wave.to(home)
        if len(directory):
            yield directory.take(named.number(Numbering([wave.reached.indices]).people())).to(home)
