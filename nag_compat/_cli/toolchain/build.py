"""Compile the libraries and their modules from the sources in the package, without meson."""

import os
import platform
import re
import shutil
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from graphlib import TopologicalSorter
from pathlib import Path

from .compiler import Compiler, archive, run_tool
from .installed import PACKAGE

SOURCES = PACKAGE / "source"
_EXTRAS = "c_library", "companions"


def build_library(compiler: Compiler, prefix: Path) -> None:
    """Fill an empty folder with ``lib`` and ``include``, as they are in the package."""
    include, scratch = prefix / "include", prefix / "scratch"
    shutil.copytree(
        PACKAGE / "include",
        include,
        ignore=shutil.ignore_patterns("*.mod"),
        copy_function=shutil.copyfile,
    )
    scratch.mkdir()
    _write_modules(compiler, include, [])
    _write_modules(compiler, include / "companions", [include])

    parts = {part: _sources(SOURCES / part) for part in ("library", *_EXTRAS)}
    parts["library"] += sorted(include.glob("*.f90"))
    sources = [source for part in parts.values() for source in part]
    objects = _compile_all(compiler, sources, scratch, [include, include / "c_library"])
    (prefix / "lib").mkdir()
    library = [objects[source] for source in parts["library"]]
    archive(library, prefix / "lib/libnag_compat.a")
    for extra in _EXTRAS:
        own = [objects[source] for source in parts[extra]]
        archive(library + own, prefix / f"lib/libnag_compat_{extra}.a")
    shutil.rmtree(scratch)


def _sources(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix in (".f90", ".c"))


def _dependencies(sources: list[Path]) -> TopologicalSorter[Path]:
    """Put each source after those whose modules it uses."""
    texts = {source: source.read_text(encoding="utf-8") for source in sources}
    homes = {
        module: source
        for source, text in texts.items()
        for module in re.findall(r"^module (\w+)$", text, re.MULTILINE)
    }
    order: TopologicalSorter[Path] = TopologicalSorter()
    for source, text in texts.items():
        used = re.findall(r"^ *use (\w+)", text, re.MULTILINE)
        order.add(source, *({homes[module] for module in used if module in homes} - {source}))
    return order


def _write_modules(compiler: Compiler, folder: Path, include: list[Path]) -> None:
    """Make the module files for programs, beside their sources."""
    flags = [*compiler.integer_flags, *compiler.flags("syntax"), *compiler.flags("modules")]
    search = [f"-I{path}" for path in (folder, *include)]
    for source in _dependencies(sorted(folder.glob("*.f90"))).static_order():
        run_tool([*compiler.command, *flags, folder, *search, source])


def _tuning(compiler: Compiler) -> dict[str, list[str]]:
    """Give the flags that a copy of BOBYQA may ask for, where the compiler takes them."""
    is_x86 = platform.machine() == "x86_64"
    return {
        purpose: [flag for row in compiler.rows(purpose) if compiler.links(row) for flag in row]
        for purpose in ("kernels", "fixed", *("avx2", "avx512") * is_x86)
    }


def _compile_all(
    compiler: Compiler, sources: list[Path], scratch: Path, headers: list[Path]
) -> dict[Path, Path]:
    """Compile on every processor, and give the object of each source."""
    tuning = _tuning(compiler)
    objects = {s: scratch / f"{s.parent.name}_{s.name}.o" for s in sources}

    def compile_one(source: Path) -> None:
        wanted = re.match(r"! Flags:(.*)", source.read_text(encoding="utf-8"))
        purposes = wanted[1].split() if wanted else []
        flags = [flag for purpose in purposes for flag in tuning.get(purpose, [])]
        search = [f"-I{path}" for path in (headers if source.suffix == ".c" else [scratch])]
        command = compiler.words_for(source, scratch)
        run_tool([*command, *flags, *search, "-c", source, "-o", objects[source]])

    order = _dependencies(sources)
    order.prepare()
    running: dict[Future[None], Path] = {}
    pool = ThreadPoolExecutor(min(8, os.cpu_count() or 1))
    try:
        while order.is_active():
            running |= {pool.submit(compile_one, source): source for source in order.get_ready()}
            for job in wait(running, return_when=FIRST_COMPLETED).done:
                job.result()
                order.done(running.pop(job))
    finally:
        pool.shutdown(cancel_futures=True)
    return objects
