"""The one Fortran edit descriptor that the examples need and Python lacks."""


def e_format(value: float, width: int, digits: int) -> str:
    """Format a number as Fortran's Ew.d does, with a mantissa below 1."""
    mantissa, exponent = f"{abs(value):.{digits - 1}E}".split("E")
    sign = "-" if value < 0 else ""
    power = int(exponent) + (value != 0)
    return f"{sign}0.{mantissa.replace('.', '')}E{power:+03d}".rjust(width)
