"""The sources and scripts that lie beside this file, with gaps such as ``@version@``."""

import re
from importlib.metadata import version
from importlib.resources import files


def filled(name: str, /, **gaps: str) -> str:
    """Give the text of NAME.in, with its gaps filled."""
    gaps["version"] = version("nag_compat")
    template = files(__name__.rpartition(".")[0]).joinpath(f"{name}.in").read_text()
    return re.sub(r"@(\w+)@", lambda gap: gaps[gap[1]], template)
