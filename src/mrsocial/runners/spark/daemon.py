"""The process from which a local Spark forks its Python workers. It imports once what each of them would."""

import os
import sys
from importlib import import_module

from mrsocial.runners import boot

if __name__ == "__main__":
    # Spark names the zips of pip's pyspark, which hold no bytecode and so take a second to import.
    sys.path[:] = [path for path in sys.path if not path.endswith((".zip", ".jar")) or "pyspark" not in path]
    boot.load_package(os.devnull)
    for name in ("pyspark.worker", "mrsocial.runners.job", "mrsocial.runners.spark.splits"):
        import_module(name)
    import_module("pyspark.daemon").manager()
