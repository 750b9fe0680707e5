"""Ways in which a simulation spoils the values of a smooth problem."""

import math
import zlib


def added(rng, smooth):
    """Monte Carlo noise of one size everywhere: 0.01% to 1% of the minimum."""
    exact, size = smooth.exact, abs(smooth.least) * 10 ** rng.uniform(-4, -2)
    return smooth._replace(
        observe=lambda x, stream: exact(x) + size * stream.standard_normal(),
        noise=size,
        name=f"noise of {size:.1e}",
    )


def relative(rng, smooth):
    """Monte Carlo noise of 0.03% to 2% of each value."""
    exact, share = smooth.exact, 10 ** rng.uniform(-3.5, -1.7)
    return smooth._replace(
        observe=lambda x, stream: exact(x) * (1 + share * stream.standard_normal()),
        noise=share * abs(smooth.least),
        name=f"noise of {share:.2%}",
    )


def six_digits(rng, smooth):
    """F as it is read back from a program's printed output."""
    exact = smooth.exact
    return smooth._replace(
        observe=lambda x, stream: float(f"{exact(x):.6g}"),
        noise=10.0 ** (math.floor(math.log10(abs(smooth.least))) - 5),
        name="six digits",
    )


def failures(rng, smooth):
    """From 2% to 15% of the runs give NaN or 1e10, either always at the same points or by chance.

    A user has seen the start work, so it never fails.
    """
    exact, rate, start = smooth.exact, rng.uniform(0.02, 0.15), smooth.x0.tobytes()
    mark, repeatable = rng.choice([math.nan, 1e10]), rng.random() < 0.5

    def observe(x, stream):
        point = x.tobytes()
        draw = zlib.crc32(point) / 2**32 if repeatable else stream.random()
        return mark if draw < rate and point != start else exact(x)

    name = f"{mark:g} in {rate:.0%} of {'points' if repeatable else 'calls'}"
    return smooth._replace(observe=observe, name=name)
