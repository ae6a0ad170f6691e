"""The rules of the layout that import-linter cannot see."""

import ast
import inspect
import re
import tomllib
from importlib import import_module

from mrjob.job import MRJob

from mrsocial.jobs.table import ANALYSES
from mrsocial.runners import RUNNERS
from mrsocial.runners.emr.driver import Driver
from mrsocial.runners.job import PlanJob
from mrsocial.runtime.references import resolve
from mrsocial.streaming.records import Record
from tests.support.running import ROOT

LAYERS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"][0][
    "layers"
]
DEPTHS = {name: depth for depth, names in enumerate(LAYERS) for name in names.split(" | ")}
ADAPTED = [PlanJob, Driver, *map(resolve, RUNNERS.values())]


def modules():
    """Each module's layer, path and syntax tree."""
    for layer in DEPTHS:
        for folder in (ROOT, ROOT / "src/mrsocial"):
            for path in (*folder.glob(f"{layer}/**/*.py"), *folder.glob(f"{layer}.py")):
                yield layer, path, ast.parse(path.read_text())


def private_names(classes):
    """Of the methods and attributes that mrjob defines in these classes' bases."""
    theirs = {base for each in classes for base in each.__mro__ if base.__module__.startswith("mrjob.")}
    return {
        name for base in theirs for name in re.findall(r"(?:def |self\.)(_[a-z]\w+)", inspect.getsource(base))
    }


def test_jobs_holds_only_the_jobs_their_base_and_the_table():
    expected = {"__init__", "base", "table", *(analysis.module for analysis in ANALYSES.values())}
    assert {path.stem for path in (ROOT / "jobs").glob("*.*")} == expected
    for analysis in ANALYSES.values():
        assert issubclass(analysis.job, MRJob) and analysis.job.OPTIONS is analysis.options


def test_no_module_names_a_higher_layer_in_a_string():
    for layer, path, tree in modules():
        prose = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        strings = (node for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in prose)
        named = {name for node in strings for name in re.findall(r"^mrsocial\.(\w+)", str(node.value))}
        assert not {name for name in named if DEPTHS.get(name, len(LAYERS)) < DEPTHS[layer]}, path


def test_only_runners_touches_mrjobs_private_parts():
    private = private_names(ADAPTED)
    for layer, path, tree in modules():
        nodes = list(ast.walk(tree)) if layer != "runners" else []
        imports = [
            node for node in nodes if isinstance(node, ast.ImportFrom) and node.module.startswith("mrjob")
        ]
        assert not [name.name for node in imports for name in node.names if name.name.startswith("_")], path
        if layer in ("cli", "pipelines", "jobs", "storage"):  # the others never see a job or a runner
            assert not {getattr(node, "attr", getattr(node, "name", None)) for node in nodes} & private, path


def test_each_private_override_says_what_mrjob_lacks():
    ours = {base for each in ADAPTED for base in each.__mro__ if base.__module__.startswith("mrsocial.")}
    overrides = [
        getattr(base, name)
        for base in ours
        for name in private_names([base]) & set(vars(base))
        if callable(getattr(base, name))
    ]
    assert (
        overrides and [each.__qualname__ for each in overrides if "mrjob" not in (each.__doc__ or "")] == []
    )


def test_no_two_kinds_of_record_share_a_name():
    """`stage show` imports them all."""
    for path in (ROOT / "reducers").glob("[a-z]*.py"):
        module = import_module(f"mrsocial.reducers.{path.stem}")
        kinds = [
            each for each in vars(module).values() if isinstance(each, type) and issubclass(each, Record)
        ]
        assert all(Record.KINDS[kind.__name__] is kind for kind in kinds if kind is not Record)
