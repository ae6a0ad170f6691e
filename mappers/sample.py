"""The steps that choose a sample of sources."""

from mrsocial.mappers.components import FIND_COMPONENTS
from mrsocial.mappers.graph import numbering_step
from mrsocial.reducers.graph import link_friends
from mrsocial.reducers.sample import choose, nominate
from mrsocial.streaming.steps import Step

CHOOSE_SOURCES = [  # from the input to each partition's Block, Roster, Labels, Membership and Sources
    numbering_step(),
    Step("link friends", None, link_friends),
    *FIND_COMPONENTS,
    Step("nominate sources", None, nominate),
    Step("choose each component's sample", None, choose),
]
