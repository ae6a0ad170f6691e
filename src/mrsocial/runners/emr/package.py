"""The file from which EMR's nodes install this package.

By default it is a wheel of the very files that are running, so it needs no checkout and no compiler.
Compiled kernels load only on their own kind of machine, which is checked here and not on a paid cluster.
"""

import base64
import hashlib
import re
import zipfile
from importlib import metadata
from pathlib import Path

from mrsocial import __version__
from mrsocial.errors import MrsocialError
from mrsocial.runners.bundle import OUR_PACKAGES, files_of

_NODES_GLIBC = 34  # Amazon Linux 2023 has 2.34
_ELF_MACHINES = {62: "x86_64", 183: "aarch64"}
_GRAVITON = re.compile(r"a1\.|[a-z]+\d+g")  # as in m7g.xlarge and c6gd.large

_BUILD_LEFTOVERS = (".pyc", ".pyx", ".pxd", ".h", ".c")


def package_for(instance_types: list[str], given: str | None, folder: Path, setting: str) -> Path:
    """`given` if it suits the nodes, or else a wheel made in `folder`. `setting` is what would name one."""
    cpus = {"aarch64" if _GRAVITON.match(kind) else "x86_64" for kind in instance_types}
    if given is None:
        files = {name: path.read_bytes() for name, path in _installed_files().items()}
        _require_fit(files, cpus, "this installation", setting)
        return _wheel(files, cpus.pop(), folder)
    path = Path(given)
    if not re.fullmatch(rf"mrsocial-{re.escape(__version__)}(\.tar\.gz|(-[\w.]+){{3}}\.whl)", path.name):
        raise MrsocialError(
            f"{setting} must name mrsocial-{__version__}.tar.gz or a wheel of it, not {given}"
        )
    if not path.is_file():
        raise MrsocialError(f"{setting} names {given}, which does not exist")
    if path.suffix == ".whl":
        try:
            with zipfile.ZipFile(path) as wheel:
                _require_fit({name: wheel.read(name) for name in wheel.namelist()}, cpus, given, setting)
        except zipfile.BadZipFile:
            raise MrsocialError(f"{setting} names {given}, which is not a wheel") from None
    return path


def misfit(kernel: bytes, cpus: set[str]) -> str | None:
    """Why a compiled module would not load on nodes with these CPUs, if it would not."""
    if not kernel.startswith(b"\x7fELF"):
        return "is not built for Linux"
    cpu = _ELF_MACHINES.get(int.from_bytes(kernel[18:20], "little"), "another CPU")
    if cpus != {cpu}:
        return f"is built for {cpu}, and the nodes have {' and '.join(sorted(cpus))}"
    if b"libc.musl" in kernel:
        return "is built for musl, and the nodes have glibc"
    needed = max(map(int, re.findall(rb"GLIBC_2\.(\d+)", kernel)), default=0)
    return f"needs glibc 2.{needed}, and the nodes have 2.{_NODES_GLIBC}" if needed > _NODES_GLIBC else None


def _require_fit(files: dict[str, bytes], cpus: set[str], what: str, setting: str) -> None:
    kernels = [content for name, content in files.items() if name.endswith(".so")] or [b""]
    if reason := next(filter(None, (misfit(kernel, cpus) for kernel in kernels)), None):
        raise MrsocialError(
            f"{what} {reason}; set {setting} to the source archive mrsocial-{__version__}.tar.gz, "
            "which each node then compiles (`make dist` writes it into dist/)"
        )


def _installed_files() -> dict[str, Path]:
    files = files_of(OUR_PACKAGES)
    return {name: path for name, path in files.items() if path.suffix not in _BUILD_LEFTOVERS}


def _wheel(files: dict[str, bytes], cpu: str, folder: Path) -> Path:
    """The same files give the same bytes, so deploying again changes nothing."""
    installed = next(each for each in metadata.distributions(name="mrsocial") if each.read_text("METADATA"))
    tag, info = f"cp311-abi3-linux_{cpu}", f"mrsocial-{__version__}.dist-info"
    texts = {name: installed.read_text(name) or "" for name in ("METADATA", "entry_points.txt")}
    texts["METADATA"] = re.sub("(?m)^Version: .*", f"Version: {__version__}", texts["METADATA"], count=1)
    texts["WHEEL"] = f"Wheel-Version: 1.0\nGenerator: mrsocial\nRoot-Is-Purelib: false\nTag: {tag}\n"
    files = dict(sorted(files.items())) | {f"{info}/{name}": text.encode() for name, text in texts.items()}
    record = [f"{name},sha256={_hash(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    path = folder / f"mrsocial-{__version__}-{tag}.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            wheel.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return path


def _hash(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
