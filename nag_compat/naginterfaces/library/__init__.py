"""The functions, by chapter. NAG's other chapters can be imported, but only explain themselves."""

from typing import TYPE_CHECKING

from .._absent import add_empty_chapters, explainer
from . import glopt, machine, opt

__all__ = ["glopt", "machine", "opt"]

add_empty_chapters(__name__)

if not TYPE_CHECKING:
    __getattr__ = explainer(__name__)
