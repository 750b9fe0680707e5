"""What a solver has found out about its best point, in words."""

from typing import NamedTuple

#: By the kinds of fortran/support/objective.f90.
_KINDS = (
    "",
    "A quadratic model that predicts fun around x promises no lower value.",
    "The minimum is as accurate as the rounding errors in fun allow.",
    "No lower value was found above the noise.",
    "No quadratic fits fun at x, as at a kink. A search from beside it has contracted there.",
    "x lies on the edge of a jump in fun. A search by ranks has contracted there.",
    "x lies on the edge of a region where fun fails. A search by ranks has contracted there.",
)


class Findings(NamedTuple):
    """The kind of minimum that was confirmed, or 0, and the standard deviation of the noise."""

    kind: int = 0
    noise: float = 0.0

    def after(self, message: str) -> str:
        """Add the findings to a message."""
        noise = f"fun has noise of about {self.noise:.0e}.".replace("e-0", "e-").replace("e+0", "e")
        return " ".join(filter(None, [message, _KINDS[self.kind], noise if self.noise else ""]))
