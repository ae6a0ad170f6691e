"""The two ways in which a search by levels ends: with its state of no more use, or all in one task."""

from mrsocial.streaming.records import State
from mrsocial.streaming.steps import Mapper


def drop(*kinds: type[State]) -> Mapper:
    return Mapper(kinds, lambda record, settings: iter(()))


def gather(*kinds: type[State]) -> Mapper:
    return Mapper(kinds, lambda record, settings: iter([record.to(0)]))
