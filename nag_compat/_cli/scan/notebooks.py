"""The code in a Jupyter notebook, and where it stands in the file."""

import json

from .mentions import Findings
from .names import PYTHON_PACKAGE
from .python import read_python


def read_notebook(lines: list[str]) -> Findings | None:
    """Read the code cells as one script. Return None if the file is not a notebook."""
    text = "\n".join(lines)
    if PYTHON_PACKAGE not in text:
        return Findings()
    try:
        code = _code_lines(json.loads(text)["cells"], lines)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None
    mentions = read_python([line for line, _ in code]).mentions
    return Findings([mention._replace(line=code[mention.line - 1][1]) for mention in mentions])


def _code_lines(cells: list[dict[str, str]], lines: list[str]) -> list[tuple[str, int]]:
    """Pair each line of code with its line in the file, to which Jupyter writes them one by one."""
    code = []
    number = 1
    for cell in cells:
        for line in "".join(cell["source"]).splitlines(keepends=True):
            forms = json.dumps(line), json.dumps(line, ensure_ascii=False)
            later = (i + 1 for i in range(number, len(lines)) if any(f in lines[i] for f in forms))
            number = next(later, number)
            if cell["cell_type"] == "code":
                code.append((line.rstrip("\r\n"), number))
    return code
