"""What a script is told when it asks for a part of NAG's package that is not here.

Each module hides its ``__getattr__`` from type checkers, so that they report the same names.
"""

import dis
import sys
from collections.abc import Callable
from types import FrameType, ModuleType

_OTHER_CHAPTERS = """
    anova blas blast blgm complex contab correg det dot eigen fit ieee info inteq interp lapackeig
    lapacklin linsys math matop mesh mip mv nonpar numdiff ode omp orthog pde quad rand rnla roots
    smooth sort sparse sparseig specfun stat sum surviv time tsa univar wav zeros"""


def explainer(module: str) -> Callable[[str], ModuleType]:
    """Make the ``__getattr__`` of a module."""

    def explain(name: str) -> ModuleType:
        if name.startswith("_"):
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        if chapter := sys.modules.get(f"{module}.{name}"):
            return chapter
        # An import statement would replace an AttributeError, advice and all, by its own error.
        if _is_importing(sys._getframe(1)):
            raise ImportError(_message(module, name), name=module)
        raise AttributeError(_message(module, name))

    return explain


def add_empty_chapters(package: str) -> None:
    """Make the other chapters importable, so that an error can name the function that is wanted."""
    for name in _OTHER_CHAPTERS.split():
        chapter = ModuleType(f"{package}.{name}", "nag_compat has no function of this chapter.")
        vars(chapter)["__getattr__"] = explainer(chapter.__name__)
        sys.modules[chapter.__name__] = chapter


def _is_importing(frame: FrameType) -> bool:
    return frame.f_code.co_code[frame.f_lasti] == dis.opmap["IMPORT_FROM"]


def _message(module: str, name: str) -> str:
    from .._cli.scan.replacements import replacement  # only a script that fails pays for the tables

    wanted = f"{module.removeprefix('nag_compat.')}.{name}"
    advice = replacement(wanted)
    return f"nag_compat does not provide {wanted}" + (f"; use {advice}" if advice else "")
