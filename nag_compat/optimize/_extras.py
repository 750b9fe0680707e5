"""Importing the packages that are optional."""

import re
from importlib import import_module
from typing import Any

#: As in the extras of pyproject.toml. Dask's `distributed` has the version of Dask.
LEAST_VERSIONS = {"distributed": "2023.9.2", "matplotlib": "3.6", "tqdm": "4.27"}


def require(module: str, feature: str) -> Any:
    """Import a module, or say which feature needs it, in what version, and how to get it."""
    package = module.partition(".")[0]
    try:
        found, least = getattr(import_module(package), "__version__", ""), LEAST_VERSIONS[package]
        # A build that does not know its version is given the benefit of the doubt.
        if not () < _numbers(found) < _numbers(least):
            return import_module(module)
    except ImportError as error:
        message = f"{feature} needs {package}, which cannot be imported: pip install {package}"
        raise ImportError(message, name=package) from error
    raise ImportError(
        f"{feature} needs {package} {least} or later, not {found}: pip install --upgrade {package}",
        name=package,
    )


def _numbers(version: str) -> tuple[int, ...]:
    release = re.match(r"\d+(\.\d+)+", version)
    return tuple(map(int, release[0].split("."))) if release else ()


def progress_bar(total: int, name: str, unit: str) -> Any:
    """Open a tqdm bar."""
    return require("tqdm.auto", "progress=True").tqdm(total=total, desc=name, unit=unit)
