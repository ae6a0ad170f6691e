"""The public surface, and the examples in docstrings."""

import doctest
import importlib
import pkgutil

import pytest

import mrsocial

# The last needs pyspark, which `make test` does without.
LEFT_OUT = ("mrsocial.kernels", "mrsocial.__main__", "mrsocial.runners.spark.")
MODULES = [
    module.name
    for module in pkgutil.walk_packages(mrsocial.__path__, "mrsocial.")
    if not module.name.startswith(LEFT_OUT)
]
WITH_EXAMPLES = [
    name
    for name in MODULES
    if any(t.examples for t in doctest.DocTestFinder().find(importlib.import_module(name)))
]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_docstring_examples(name):
    assert doctest.testmod(importlib.import_module(name)).failed == 0


@pytest.mark.parametrize("name", mrsocial.__all__)
def test_every_public_name_exists_and_is_documented(name):
    text = getattr(mrsocial, name).__doc__
    assert text and not text.startswith(f"{name}(")  # which Python writes for a named tuple that has none
