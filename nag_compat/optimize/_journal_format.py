"""The text of a journal. Every later release must still read format 1.

Line 1 is the signature and line 2 the problem, as JSON. Each line after those is one evaluation:
its number, the value, the point, and the CRC-32 of all that.
"""

import json
import re
import struct
import zlib
from array import array
from typing import Any, BinaryIO, NamedTuple

_VERSION = 1
_SIGNATURE = b"# nag_compat journal, format %d\n" % _VERSION
_ANY_SIGNATURE = re.compile(rb"(?:\xef\xbb\xbf)?# nag_compat journal, format (\d+)\s*")
_NAN_NAMES = {"7ff8000000000000": "nan", "fff8000000000000": "-nan"}


class JournalError(ValueError):
    """A journal is another problem's, in use, damaged or no journal at all. It was not changed."""

    __module__ = "nag_compat.optimize"


class Contents(NamedTuple):
    """What a journal holds. Anything after the first `size` bytes was torn by a crash."""

    header: dict[str, Any] | None
    values: "array[float]"
    points: "array[float]"
    size: int


def number(value: float) -> str:
    """Write the shortest text that gives back the same bits."""
    if value == value:
        return repr(value)
    bits = struct.pack(">d", value).hex()
    return _NAN_NAMES.get(bits, f"nan({bits})")


def _read_number(text: bytes) -> float:
    if text.startswith(b"nan("):
        return float(struct.unpack(">d", bytes.fromhex(text[4:-1].decode()))[0])
    return float(text)


def header_lines(header: dict[str, Any]) -> bytes:
    """Make the first two lines."""
    return _SIGNATURE + b"# " + json.dumps(header, allow_nan=False).encode() + b"\n"


def record_line(index: int, value: float, point: list[float]) -> bytes:
    """Make the line of one evaluation."""
    fields = " ".join([str(index), number(value), *map(number, point)]).encode()
    return b"%s # %08x\n" % (fields, zlib.crc32(fields))


def read(file: BinaryIO) -> Contents:
    """Read a journal. Only its last line may be incomplete; any other fault raises ValueError."""
    values, points = array("d"), array("d")
    header = _read_header(file)
    if header is None:
        return Contents(None, values, points, 0)
    size = file.tell()
    for line in file:
        fields = _read_record(line, len(values) + 1)
        if fields is None:
            if file.read().strip(b"\0 \t\r\n") or line.count(b"#") > 1:
                raise ValueError(
                    f"is damaged at line {len(values) + 3}. To resume from the evaluations before "
                    "that line, delete it and all that follow"
                )
            break
        values.append(fields[0])
        points.extend(fields[1:])
        size += len(line)
    return Contents(header, values, points, size)


def _read_header(file: BinaryIO) -> dict[str, Any] | None:
    """Return None if the header was never finished, so that there is nothing to keep."""
    first = file.readline(2 * len(_SIGNATURE))
    if _SIGNATURE[:-1].startswith(first):
        return None
    signature = _ANY_SIGNATURE.fullmatch(first)
    if not signature:
        raise ValueError("is not a journal of nag_compat. Give the path of a new file")
    if int(signature[1]) != _VERSION:
        raise ValueError(f"has format {int(signature[1])}, which needs a newer nag_compat")
    second = file.readline()
    if not second.endswith(b"\n"):
        return None
    try:
        header = json.loads(second.removeprefix(b"#"))
    except ValueError:
        header = None
    if not isinstance(header, dict):
        raise ValueError("is damaged at line 2, which describes the problem")
    return header


def _read_record(line: bytes, index: int) -> list[float] | None:
    """Return the value and the point, or None if the line fails its check."""
    text, _, check = line.partition(b" # ")
    if check.strip() != b"%08x" % zlib.crc32(text):
        return None
    fields = text.split()
    if fields[:1] != [b"%d" % index] or len(fields) < 3:
        raise ValueError(f"is damaged at line {index + 2}, which is not evaluation {index}")
    return [_read_number(field) for field in fields[1:]]
