"""The machine's constants, which scripts use for tolerances and for absent bounds."""

from typing import TYPE_CHECKING

from ... import x02ajf as precision
from ... import x02akf as real_smallest
from ... import x02alf as real_largest
from ... import x02amf as real_safe
from ... import x02bbf as integer_max
from ... import x02bef as decimal_digits
from ... import x02bhf as model_base
from ... import x02bjf as model_digits
from ... import x02bkf as model_minexp
from ... import x02blf as model_maxexp
from .._absent import explainer

__all__ = [
    "decimal_digits",
    "integer_max",
    "model_base",
    "model_digits",
    "model_maxexp",
    "model_minexp",
    "precision",
    "real_largest",
    "real_safe",
    "real_smallest",
]

if not TYPE_CHECKING:
    __getattr__ = explainer(__name__)
