"""The code in a Jupyter notebook, and where it stands in the file."""

import json
import re
from typing import Any

from .mentions import Findings
from .names import PYTHON_PACKAGE
from .python import read_python

_BREAK_OR_STRING = re.compile(r'\n|"[^"\\]*(?:\\.[^"\\]*)*"?(?P<key>(?=\s*:))?')


def read_notebook(lines: list[str]) -> Findings | None:
    """Read the code cells as one script. Return None if the file is not a notebook."""
    text = "\n".join(lines)
    if PYTHON_PACKAGE not in text:
        return Findings()
    try:
        code, numbers = _code(json.loads(_with_line_numbers(text))["cells"])
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
    mentions = read_python(code.replace("\r\n", "\n").split("\n")).mentions
    return Findings([mention._replace(line=numbers[mention.line - 1]) for mention in mentions])


def _with_line_numbers(text: str) -> str:
    """Make each JSON string but the keys into an object that also holds the string's line."""
    line = 1

    def replace(token: re.Match[str]) -> str:
        nonlocal line
        line += token[0] == "\n"
        if token[0] == "\n" or token["key"] is not None:
            return token[0]
        return f'{{"line": {line}, "text": {token[0]}}}'

    return _BREAK_OR_STRING.sub(replace, text)


def _code(cells: list[dict[str, Any]]) -> tuple[str, list[int]]:
    """Join the code cells, and give the line of the file on which each of their lines ends."""
    texts, numbers = [], []
    for cell in cells:
        if cell["cell_type"]["text"] == "code" and (source := cell["source"]):
            pieces = source if isinstance(source, list) else [source]
            for piece in *pieces, pieces[-1] | {"text": "\n"}:
                texts.append(piece["text"])
                numbers += [piece["line"]] * piece["text"].count("\n")
    return "".join(texts), numbers
