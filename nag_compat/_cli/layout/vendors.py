"""Stand-ins for the copies of MKL and of Intel's run-time libraries that come with NAG's.

They define nothing, so a program that really calls MKL fails to link. The linker's are never named
as a loader would ask for them, since module files put these folders on LD_LIBRARY_PATH too.
"""

import tempfile
from pathlib import Path

from ..toolchain import Toolchain, run_tool
from .linker import EMPTY_ARCHIVE, Linker, script, search_dir
from .manifest import Files, within

_OLD_MKL_FOLDERS = (
    "mkl_intel64",
    "mkl_intel64_11.2.0/lib",
    "mkl_intel64_11.3.3/lib",
    "mkl_intel64_2017.0.1/lib",
)
_MKL_FOLDER = "mkl/lib/intel64"
_RUNTIME_FOLDERS = "rtl", "rtl/lib/intel64"
_MKL = (
    *("intel_lp64", "intel_ilp64", "gf_lp64", "gf_ilp64"),
    *("intel_thread", "gnu_thread", "sequential", "core", "rt"),
)
_NOTE = b"Intel's compilers find their own run-time libraries, so there are no stand-ins here.\n"


def stand_ins(root: Path, tools: Toolchain, linker: Linker) -> Files:
    """Give the folders that link lines and old programs expect."""
    mkl = {f"libmkl_{name}.a": EMPTY_ARCHIVE for name in _MKL}
    # A -L comes before the compiler's own folders, so a stand-in would hide the real library.
    is_intel = tools.family == "intel"
    openmp = {} if is_intel else {"libiomp5.a": _openmp(tools)}
    # Intel's drivers ask for libifcoremt.a, and the loader for libifcoremt.so.5.
    fortran = linker.script(root, [], tools.runtime) if tools.runtime else EMPTY_ARCHIVE
    runtime = {"README": _NOTE} if is_intel else openmp | {"libifcoremt.so": fortran}

    files = within(_MKL_FOLDER, mkl | openmp)
    if openmp and linker.takes_search_dir:
        # The static lines of these Marks end in -liomp5, with no -L.
        mkl["libmkl_core.a"] = script(search_dir(root / "rtl"))
    for folder in _OLD_MKL_FOLDERS:
        files |= within(folder, mkl | openmp)
    for folder in _RUNTIME_FOLDERS:
        files |= within(folder, runtime)
    return files | (within("stubs", _stubs(tools)) if tools.is_present else {})


def static_cminpack(tools: Toolchain) -> Files:
    """Let ``-Bstatic`` link a program that does not call cminpack, where that is only shared.

    Otherwise the linker takes the ``.so`` beside the empty archive, which leads to the real one.
    """
    shared = "-l:libcminpack.so.1"
    # By a call, since the search path may lead to an earlier layout's empty archive.
    caller = "interface\nsubroutine hybrd1() bind(c)\nend\nend interface\ncall hybrd1\nend\n"
    if tools.links(["-l:libcminpack.a"], caller) or not tools.links([shared], caller):
        return {}
    return {"libcminpack.a": EMPTY_ARCHIVE, "libcminpack.so": script(f"GROUP({shared})")}


def _openmp(tools: Toolchain) -> bytes:
    """Give gfortran's OpenMP library, for a line that leaves it to -liomp5 to supply one."""
    has_gomp = tools.family == "gfortran" and tools.is_present and tools.links(["-lgomp"])
    return script("GROUP(AS_NEEDED(-lgomp))") if has_gomp else EMPTY_ARCHIVE


def _stubs(tools: Toolchain) -> Files:
    """Give empty shared libraries, for an old program that names MKL but does not call it."""
    with tempfile.TemporaryDirectory() as work:
        source, library = Path(work, "stub.f90"), Path(work, "stub.so")
        source.write_text("module nag_compat_stub\nend module nag_compat_stub\n")
        objects = tools.compile([source], Path(work))
        run_tool([*tools.command, "-shared", "-nostdlib", *objects, "-o", library])
        names = [f"libmkl_{name}.so{version}" for name in _MKL for version in ("", ".1", ".2")]
        return dict.fromkeys([*names, "libiomp5.so"], library.read_bytes())
