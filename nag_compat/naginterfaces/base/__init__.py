"""What the functions of `library` share. NAG's low-level wrappers are not provided."""

from typing import TYPE_CHECKING

from .._absent import explainer
from . import utils

__all__ = ["utils"]

if not TYPE_CHECKING:
    __getattr__ = explainer(__name__)
