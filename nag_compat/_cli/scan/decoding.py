"""From a file to its lines.

Every name of interest is ASCII, so the code page of an 8-bit file need not be known.
"""

import codecs
import re
from pathlib import Path

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 8192
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_LINE_END = re.compile(r"\r{0,3}\n|\r")
# Byte-order marks, tape padding, page breaks and DOS's end of file take up no column.
_INVISIBLE = re.compile("[\ufeff\x00\x0c\x1a]")
# No source file comes near these, and beyond them a scan would take minutes.
_GREATEST_SIZE = 50_000_000
_LONGEST_LINE = 1_000_000


class LimitError(Exception):
    """A file is too large to scan."""


def read_lines(path: Path, *, any_width: bool = False) -> list[str] | None:
    """Return the lines of a text file, or None if the file is binary."""
    with path.open("rb") as file:
        data = file.read(_GREATEST_SIZE + 1)
    text = _decode(data)
    sample = text.rstrip("\0")[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > 1 + len(sample) // 50:
        return None
    if len(data) > _GREATEST_SIZE:
        raise LimitError(f"a file may have at most {_GREATEST_SIZE:,} bytes")
    lines = _LINE_END.split(_INVISIBLE.sub("", text).replace("\xa0", " "))
    if not any_width and max(map(len, lines)) > _LONGEST_LINE:
        raise LimitError(f"a line may have at most {_LONGEST_LINE:,} characters")
    return lines


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    sample = data[:_SAMPLE].rstrip(b"\0")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) <= len(sample) / 50:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    if sample.count(0x40) > len(sample) / 10 and 0x20 not in sample:  # EBCDIC's blank is 0x40
        return data.decode("cp037").replace("\x85", "\n")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
