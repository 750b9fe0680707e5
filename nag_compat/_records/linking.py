"""How the recorder gets into a program: by the linker, or by the loader."""

from pathlib import Path


def link_flags(package: Path, ilp64: bool) -> list[str]:
    """Give the flags that go after a program's objects, and before the library of its solvers."""
    return [
        "-Wl,--wrap=e04jcf_,--wrap=e05jbf_,-u,nagrec_unseen",
        *(["-Wl,-u,nagrec_ilp64"] if ilp64 else []),
        # By path, since a -L would also lead to this package's solvers in place of the program's.
        str(package / "lib" / "libnag_compat_record.a"),
        "-pthread",
        "-ldl",
        "-lm",
    ]


def preload_library(package: Path) -> Path:
    """Give the library to name in LD_PRELOAD."""
    return package / "lib" / "libnag_compat_preload.so"
