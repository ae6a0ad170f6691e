import argparse
import importlib
import pkgutil
import sys

from benchmarks import cases
from benchmarks.harness import Bench


def main() -> int:
    groups = {
        module.name.replace("_", "-"): importlib.import_module(f"benchmarks.cases.{module.name}")
        for module in pkgutil.iter_modules(cases.__path__)
    }
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("groups", nargs="*", help=f"any of: {', '.join(groups)}, all")
    parser.add_argument("--runs", type=int, default=3, help="turns that each side gets (default: 3)")
    parser.add_argument(
        "--friendships", type=int, default=2_000_000, help="the size for the group spark (default: 2000000)"
    )
    options = parser.parse_args()
    if options.runs < 1 or options.friendships < 1000:
        parser.error("--runs must be at least 1, and --friendships at least 1000")
    if unknown := set(options.groups) - {*groups, "all"}:
        parser.error(f"no such group: {', '.join(sorted(unknown))}")
    default = [name for name, group in groups.items() if not getattr(group, "EXTRA", False)]
    every = [
        name for name, group in groups.items() if name in options.groups or not hasattr(group, "BY_NAME_ONLY")
    ]
    bench = Bench(options.runs, options.friendships)
    for name in every if "all" in options.groups else options.groups or default:
        print(f"## {name}", flush=True)
        groups[name].run(bench)
        bench.save(name)
    return 1 if bench.disagreements else 0


sys.exit(main())
