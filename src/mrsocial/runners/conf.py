"""Turn a mistake in mrjob.conf, or in mrjob's options, into one line. mrjob itself checks very little."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from mrjob import conf
from mrjob.options import _RUNNER_OPTS
from mrjob.util import expand_path

from mrsocial.errors import InputError, UsageError

_MAPPINGS = (conf.combine_dicts, conf.combine_envs, conf.combine_jobconfs)
_TEXT_LISTS = ("bootstrap", "cleanup", "cleanup_on_failure", "hadoop_extra_args", "include", "setup")


@contextmanager
def checking_conf(runner: Any, paths: list[str] | None) -> Iterator[list[str]]:
    """Yields the config files, to a block that makes a runner of this class from them."""
    if paths is None:
        paths = [*filter(None, [conf.find_mrjob_conf()])]
    seen: set[str] = set()
    for path in paths:
        _check_file(runner, expand_path(path), seen)
    try:
        yield paths
    except (ValueError, TypeError, NotImplementedError) as error:
        files = f" (with the options in {', '.join(paths)})" if paths else ""
        raise UsageError(f"{error}{files}") from None


def _check_file(runner: Any, path: str, seen: set[str]) -> None:
    if (real := os.path.realpath(path)) in seen:
        return
    seen.add(real)
    whole = _mapping(_parsed(path), "the file", path)
    runners = _mapping(whole.get("runners"), "runners", path)
    options = _mapping(runners.get(runner.alias), f"runners.{runner.alias}", path)
    if any(not isinstance(name, str) for name in options):
        raise InputError(f"the names of the options in runners.{runner.alias} must be text", path)
    known = {name: value for name, value in options.items() if name in runner.OPT_NAMES}
    for name, given in {**known, "include": whole.get("include")}.items():
        value = conf._strip_clear_tag(given)
        if value is not None and (wanted := _unmet_type(name, value, runner.alias)):
            raise InputError(f"{name} must be {wanted}, not {value!r:.100}", path)
    for included in conf.combine_lists(whole.get("include") or None):
        _check_file(runner, os.path.join(os.path.dirname(real), expand_path(included)), seen)


def _parsed(path: str) -> Any:
    try:
        return conf._conf_object_at_path(path)
    except OSError:
        raise
    except Exception as error:  # YAML's, JSON's or the text decoder's
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or str(error).partition("\n")[0]
        raise InputError(f"not valid YAML: {cause}", path, mark and mark.line + 1) from None


def _mapping(value: Any, name: str, path: str) -> dict[Any, Any]:
    if value is not None and not isinstance(value, dict):
        raise InputError(f"{name} must be a mapping of names to values, not {value!r:.100}", path)
    return value or {}


def _unmet_type(name: str, value: Any, runner: str) -> str | None:
    """What an option's value should be, if it is not that."""
    declared = _RUNNER_OPTS.get(name, {})
    combiner = declared.get("combiner")
    kinds = {details.get("type") for _, details in declared.get("switches", ())}
    if combiner in _MAPPINGS and not (isinstance(value, dict) and _are_text(value)):
        return "a mapping of names to values"
    if name == "cmdenv" and runner in ("inline", "local"):
        values = [each for each in map(conf._strip_clear_tag, value.values()) if each is not None]
        return None if _are_text(values) else "a mapping of names to quoted text"
    if combiner in (conf.combine_cmds, conf.combine_path_lists) or name in _TEXT_LISTS:
        return None if _are_text(conf.combine_lists(value)) else "text, or a list of texts"
    if combiner is conf.combine_paths or name == "hadoop_version":
        return None if isinstance(value, str) else "quoted text"
    if int in kinds and not isinstance(value, int):
        return "a whole number"
    return "a number" if float in kinds and not isinstance(value, int | float) else None


def _are_text(values: Any) -> bool:
    return all(isinstance(value, str) for value in values)
