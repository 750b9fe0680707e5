"""Where the package has been installed, and which compiler built it."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

from ... import _fortran

_DATA = "examples", "ilp64", "include", "lib", "recorder", "source"


def _folder() -> Path:
    beside = Path(str(_fortran.__file__)).parent
    if (beside / "lib").is_dir():
        return beside
    # An editable installation leaves its files where they were written or built.
    for entry in files("nag_compat").iterdir():
        if entry.name in _DATA:
            _link(entry, beside / "installed" / entry.name)
    return beside / "installed"


def _link(entry: Any, path: Path) -> None:
    """Make the links that give a tree of resources the form that an installation would."""
    if entry.is_dir():
        path.mkdir(parents=True, exist_ok=True)
        children = {child.name: child for child in entry.iterdir()}
        for old in path.iterdir():
            if old.is_symlink() and old.name not in children:
                old.unlink()
        for name, child in children.items():
            _link(child, path / name)
    elif not path.is_symlink() or path.readlink() != entry:
        path.unlink(missing_ok=True)
        path.symlink_to(entry)


#: The installed package, which also holds the library, its sources and the examples.
PACKAGE = _folder()
#: The ``command``, ``family`` and ``version`` of its compiler, with some flags of that compiler.
BUILT_WITH = json.loads((PACKAGE / "lib/compiler.json").read_text())
