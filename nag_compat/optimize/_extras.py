"""Importing the packages that are optional."""

from importlib import import_module
from typing import Any


def require(module: str, feature: str) -> Any:
    """Import a module, or say which feature needs it and how to get it."""
    package = module.partition(".")[0]
    try:
        return import_module(module)
    except ImportError as error:
        message = f"{feature} needs {package}, which cannot be imported: pip install {package}"
        raise ImportError(message, name=package) from error


def progress_bar(total: int, name: str, unit: str) -> Any:
    """Open a tqdm bar."""
    return require("tqdm.auto", "progress=True").tqdm(total=total, desc=name, unit=unit)
