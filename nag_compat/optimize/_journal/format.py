"""The text of a journal. Every later release must still read format 1.

Line 1 is the signature and line 2 the problem, as JSON. Each line after those is one evaluation:
its number, the value, the point, and the CRC-32 of all that.
"""

import json
from array import array
from typing import Any, BinaryIO, NamedTuple

from ..._lines import (
    DamagedLineError,
    checked_lines,
    number,
    read_number,
    read_signature,
    seal,
    signature,
)

_KIND, _VERSION = "journal", 1
_MOST_BRACKETS = 100  # far more than a header has, and too few to exhaust the stack


class JournalError(ValueError):
    """A journal is another problem's, in use, damaged or no journal at all. It was not changed."""

    __module__ = "nag_compat.optimize"


class Contents(NamedTuple):
    """What a journal holds. Anything after the first `size` bytes was torn by a crash."""

    header: dict[str, Any] | None
    values: "array[float]"
    points: "array[float]"
    size: int


def header_lines(header: dict[str, Any]) -> bytes:
    """Make the first two lines."""
    problem = json.dumps(header, allow_nan=False).encode()
    return signature(_KIND, _VERSION) + b"# " + problem + b"\n"


def record_line(index: int, value: float, point: list[float]) -> bytes:
    """Make the line of one evaluation."""
    return seal(" ".join([str(index), number(value), *map(number, point)]).encode())


def read(file: BinaryIO) -> Contents:
    """Read a journal. Only its last line may be incomplete; any other fault raises ValueError."""
    values, points = array("d"), array("d")
    header = _read_header(file)
    if header is None:
        return Contents(None, values, points, 0)
    size = file.tell()
    try:
        for text, length in checked_lines(file):
            value, *point = _read_evaluation(text, len(values) + 1, len(header["lower"]))
            values.append(value)
            points.extend(point)
            size += length
    except DamagedLineError:
        raise ValueError(
            f"is damaged at line {len(values) + 3}. To resume from the evaluations before "
            "that line, delete it and all that follow"
        ) from None
    return Contents(header, values, points, size)


def _read_header(file: BinaryIO) -> dict[str, Any] | None:
    """Return None if the header was never finished, so that there is nothing to keep."""
    if not read_signature(file, _KIND, _VERSION, advice=". Give the path of a new file"):
        return None
    second = file.readline()
    if not second.endswith(b"\n") and b"\r" not in second:
        return None
    try:
        is_flat = second.count(b"[") + second.count(b"{") <= _MOST_BRACKETS
        header = json.loads(second.removeprefix(b"#")) if is_flat else None
    except ValueError:
        header = None
    if not isinstance(header, dict) or not isinstance(header.get("lower"), list):
        raise ValueError("is damaged at line 2, which describes the problem")
    return header


def _read_evaluation(text: bytes, index: int, n: int) -> list[float]:
    """Return the value and the point."""
    fields = text.split()
    if fields[:1] != [b"%d" % index] or len(fields) != n + 2:
        raise ValueError(f"is damaged at line {index + 2}, which is not evaluation {index}")
    return [read_number(field) for field in fields[1:]]
