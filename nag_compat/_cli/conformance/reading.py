"""A report of the conformance program, however it has travelled.

It is a stream of ASCII words, so line breaks, quoting and the encoding can all be dropped. Each
case ends in a checksum, and the report in its count of cases: what is read wrongly never counts.
"""

import email
import html
import re
from pathlib import Path
from typing import NamedTuple

from ..._records.reading import RecordError

FORMAT = 1
#: A case's words, by their labels.
Case = dict[str, list[str]]

_HEADING = re.compile(r"nag-compat conformance report, format (\d{1,9}) library: (\w+)")
_LABEL = re.compile(r"([a-z]+): ")
#: HTML's tags, and a terminal's colours.
_MARKUP = re.compile(r"</?[A-Za-z][^<>]*>|\x1b\[[0-9;]*m")
_MOST_BYTES = 20_000_000


class Report(NamedTuple):
    """The cases that have arrived unharmed, and whether those are all that were printed."""

    library: str
    cases: dict[str, Case]
    is_whole: bool


def read(path: Path) -> Report:
    """Read a report, or a saved mail that holds one, or raise RecordError."""
    try:
        with path.open("rb") as file:
            return parse(file.read(_MOST_BYTES), str(path))
    except OSError as error:
        raise RecordError(f"{path} cannot be read: {error.strerror}") from None


def parse(data: bytes, name: str) -> Report:
    """Find the report in some bytes."""
    parts = [part.get_payload(decode=True) for part in email.message_from_bytes(data).walk()]
    texts = dict.fromkeys(_words(part) for part in [*parts, data] if isinstance(part, bytes))
    reports = []
    for text in texts:
        _, *found = _HEADING.split(text)
        for version, library, body in zip(found[::3], found[1::3], found[2::3], strict=True):
            if int(version) != FORMAT:
                raise RecordError(f"{name} has format {version}, which needs a later nag_compat")
            reports.append(_report(library, body))
    if not reports:
        raise RecordError(f"{name} is not a report of the conformance program")
    whole = [report for report in reports if report.is_whole]
    if any(report != whole[0] for report in whole):
        raise RecordError(f"{name} holds several reports that differ; give each a file")
    return whole[0] if whole else max(reports, key=lambda report: len(report.cases))


def _words(data: bytes) -> str:
    # Without its zero bytes, UTF-16 is ASCII too.
    text = html.unescape(_MARKUP.sub(" ", data.replace(b"\0", b"").decode("latin-1")))
    return " ".join(re.findall(r"[!-=?-~]+", text))


def _report(library: str, body: str) -> Report:
    cases: dict[str, Case] = {}
    for chunk in body.split(" case: ")[1:]:
        text, _, rest = f"case: {chunk}".partition("sum: ")
        if rest.partition(" ")[0] == str(_checksum(text)):
            case: Case = {}
            _, *fields = _LABEL.split(text)
            for label, words in zip(fields[::2], fields[1::2], strict=True):
                case.setdefault(label, []).extend(words.split())
            cases["".join(case.pop("case"))] = case
    return Report(library, cases, f" end: {len(cases)} " in f"{body} " and bool(cases))


def _checksum(text: str) -> int:
    digest = 0
    for byte in text.encode():
        digest = (127 * digest + byte) % 16777213
    return digest
