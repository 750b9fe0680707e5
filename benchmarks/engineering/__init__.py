"""Small models from engineering and physics, with 6 to 22 variables and mostly many minima.

They are our own simplifications of well-known kinds of problem, in two halves that share none.
"""

from . import held_out, tuning

HALVES = {
    name: {model.__name__.replace("_", "-"): model for model in half.MODELS}
    for name, half in {"tuning": tuning, "held-out": held_out}.items()
}
