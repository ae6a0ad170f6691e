"""Pack this package and mrjob for nodes that have only Python and NumPy."""

import io
import marshal
import zipfile
from collections.abc import Iterator
from functools import cache
from importlib.machinery import SourceFileLoader
from importlib.util import MAGIC_NUMBER, cache_from_source, find_spec
from pathlib import Path

# In an editable install these lie outside the package's folder. They are only located here, never imported.
_LAYERS = ("cli", "pipelines", "jobs", "mappers", "reducers")
OUR_PACKAGES = ["mrsocial", *(f"mrsocial.{layer}" for layer in _LAYERS)]
_UNUSED = ("mrsocial/cli/", "mrjob/examples/", "mrjob/tools/", "mrjob/spark/")

# Bytecode that is used whatever its source's date, which unpacking changes (PEP 552).
_UNCHECKED_HEADER = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)


@cache
def archive() -> bytes:
    """A zip to unpack onto the import path. With bytecode for this Python, its tasks compile nothing."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bundle:
        for name, path in sorted(dict(_modules()).items()):
            bundle.writestr(name, path.read_bytes())
            if path.suffix == ".py":
                code = SourceFileLoader(path.stem, str(path)).get_code(path.stem)
                cached = Path(name).parent / "__pycache__" / Path(cache_from_source(name)).name
                bundle.writestr(str(cached), _UNCHECKED_HEADER + marshal.dumps(code))
    return packed.getvalue()


def _modules() -> Iterator[tuple[str, Path]]:
    for name, path in files_of([*OUR_PACKAGES, "mrjob"]).items():
        if path.suffix in (".py", ".so") and not name.startswith(_UNUSED):
            yield name, path


def files_of(packages: list[str]) -> dict[str, Path]:
    """Their files, by the names that they have once installed."""
    files = {}
    for package in packages:
        spec = find_spec(package)
        assert spec and spec.origin
        folder = Path(spec.origin).parent
        for path in filter(Path.is_file, folder.rglob("*")):
            files[f"{package.replace('.', '/')}/{path.relative_to(folder).as_posix()}"] = path
    return files
