"""What journals and records have in common: a signature, exact numbers, and checked lines.

After the signature, a line ends in `` # `` and the CRC-32 of what comes before. A crash may tear
the last line, and nothing else.
"""

import re
import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

_NAN_NAMES = {"7ff8000000000000": "nan", "fff8000000000000": "-nan"}
#: How a file begins that has been converted since it was written, and the way back.
_CONVERSIONS = {
    rb"\x1f\x8b": "is compressed. Restore it with gunzip",
    rb"\xff\xfe|\xfe\xff|#\0 \0|\0#\0 ": "is in UTF-16 or UTF-32. Make it UTF-8 with iconv",
    rb".*# nag_compat .*\r[^\r\n]": "has lines that end in CR alone. Mend it with tr '\\r' '\\n'",
}


class DamagedLineError(ValueError):
    """A line fails its check, and is not the last."""


class JoinedFilesError(ValueError):
    """A second signature follows the first. The message says what to do."""


def number(value: float) -> str:
    """Write the shortest text that gives back the same bits."""
    if value == value:
        return repr(value)
    bits = struct.pack(">d", value).hex()
    return _NAN_NAMES.get(bits, f"nan({bits})")


def read_number(text: bytes) -> float:
    """Read what `number` or the recorder wrote, or raise ValueError."""
    if text.startswith(b"nan(") and len(text) == len("nan()") + 16:
        return float(struct.unpack(">d", bytes.fromhex(text[4:-1].decode()))[0])
    return float(text)


def signature(kind: str, version: int) -> bytes:
    """Make the first line of a file."""
    return f"# nag_compat {kind}, format {version}\n".encode()


def read_signature(file: BinaryIO, kind: str, version: int, advice: str = "") -> bool:
    """Check the first line, or return False if that was never finished."""
    expected = signature(kind, version)
    first = file.readline(2 * len(expected))
    if expected[:-1].startswith(first):
        return False
    found = re.fullmatch(
        rb"(?:\xef\xbb\xbf)?# nag_compat %b, format (\d+)\s*" % kind.encode(), first
    )
    if not found:
        for start, cause in _CONVERSIONS.items():
            if re.match(start, first):
                raise ValueError(cause)
        raise ValueError(f"is not a {kind} of nag_compat{advice}")
    if int(found[1]) != version:
        raise ValueError(f"has format {int(found[1])}, which needs a newer nag_compat")
    return True


def seal(text: bytes) -> bytes:
    """Make a line, by adding the checksum."""
    return b"%s # %08x\n" % (text, zlib.crc32(text))


def checked_lines(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """Give the text of each remaining line and its length in the file, but drop a torn last one."""
    for line in file:
        text, _, check = line.partition(b" # ")
        if check.strip() != b"%08x" % zlib.crc32(text):
            if b"# nag_compat " in line:
                raise JoinedFilesError(
                    'is two files joined together. Split it before the second "# nag_compat"'
                )
            # What follows a line with no end has been written since, by a job that is running.
            if line.count(b"#") > 1 or (line.endswith(b"\n") and _has_more(file)):
                raise DamagedLineError
            return
        yield text, len(line)
        if not line.endswith(b"\n"):
            return


def _has_more(file: BinaryIO) -> bool:
    return any(block.strip(b"\0 \t\r\n") for block in iter(lambda: file.read(1 << 16), b""))
