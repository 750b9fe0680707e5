"""The libraries that have been compiled for other compilers, kept so that each is made once."""

import contextlib
import hashlib
import os
import platform
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .build import SOURCES, build_library
from .compiler import Compiler, ToolchainError, tell
from .installed import PACKAGE


def cached_library(compiler: Compiler) -> Path:
    """Give the folder with this compiler's ``lib`` and ``include``, and make it if need be."""
    bits = 64 if compiler.ilp64 else 32
    prefix = _root() / f"{compiler.family}-{compiler.version}-int{bits}-{_digest(compiler)}"
    if prefix.is_dir():
        return prefix
    try:
        prefix.parent.mkdir(parents=True, exist_ok=True)
        with _alone(prefix.with_name(f".{prefix.name}.lock")):
            if not prefix.is_dir():
                name = f"{compiler.family} {compiler.version} with {bits}-bit integers"
                tell(f"compiling the library for {name}, once, into {prefix}")
                _build_whole_or_not_at_all(compiler, prefix)
    except OSError as error:
        raise ToolchainError(
            f"cannot keep a library for {compiler.command[0]} in {prefix.parent}: "
            f"{error.strerror or error}. Set NAG_COMPAT_CACHE to a folder that you can write to."
        ) from error
    return prefix


def _root() -> Path:
    if given := os.environ.get("NAG_COMPAT_CACHE"):
        return Path(given).absolute()
    caches = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    return Path(caches, "nag_compat").expanduser().absolute()


def _digest(compiler: Compiler) -> str:
    """Sum up what else decides the result, since releases and machines may share a cache."""
    digest = hashlib.sha256(repr((compiler.command[1:], platform.machine())).encode())
    files = [*SOURCES.rglob("*"), *(PACKAGE / "include").rglob("*")]
    for path in sorted(path for path in files if path.is_file() and path.suffix != ".mod"):
        # Line markers only say where the package was built.
        text = re.sub(rb'(?m)^# 1 ".*', b"", path.read_bytes())
        digest.update(f"{path.relative_to(PACKAGE)}\0".encode() + text)
    return digest.hexdigest()[:12]


@contextlib.contextmanager
def _alone(lock: Path) -> Iterator[None]:
    """Have the jobs of ``make -j`` wait for one build. Without locks they only repeat its work."""
    with lock.open("w") as file:
        with contextlib.suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _build_whole_or_not_at_all(compiler: Compiler, prefix: Path) -> None:
    work = Path(tempfile.mkdtemp(prefix=".building-", dir=prefix.parent))
    try:
        (work / "prefix").mkdir()
        build_library(compiler, work / "prefix")
        if not prefix.is_dir():
            (work / "prefix").rename(prefix)
    except ToolchainError as error:
        raise ToolchainError(
            f"{error}\nThe library could not be compiled for {compiler.command[0]}, which also "
            "takes a C compiler (CC) and ar. Mend that, or set FC to another compiler."
        ) from error
    finally:
        shutil.rmtree(work, ignore_errors=True)
