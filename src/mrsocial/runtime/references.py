"""Name a function or class as text, so that another process can find it."""

from importlib import import_module
from typing import Any


def reference_to(thing: Any) -> str:
    return f"{thing.__module__}:{thing.__name__}"


def resolve(reference: str) -> Any:
    module, _, name = reference.partition(":")
    return getattr(import_module(module), name)
