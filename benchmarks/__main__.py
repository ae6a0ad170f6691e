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
    options = parser.parse_args()
    if unknown := set(options.groups) - {*groups, "all"}:
        parser.error(f"no such group: {', '.join(sorted(unknown))}")
    default = [name for name, group in groups.items() if not getattr(group, "EXTRA", False)]
    bench = Bench(options.runs)
    for name in groups if "all" in options.groups else options.groups or default:
        print(f"## {name}", flush=True)
        groups[name].run(bench)
        bench.save(name)
    return 1 if bench.disagreements else 0


sys.exit(main())
