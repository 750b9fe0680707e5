"""Every snippet in the manual runs, and prints the text block that follows it, if one does.

The snippets of a page run in order in one folder, and its Python ones in one process. A comment
on the line before a block changes how it is treated:

    <!-- file: NAME -->    it is saved under that name, for a later snippet to use
    <!-- checkout -->      it runs in a fresh clone, with an empty virtual environment active, and
                           in one shell with the page's other such blocks
"""

import re
import shlex
from typing import NamedTuple

import last_bit
import pytest
from users import ROOT, shell

pytestmark = pytest.mark.plain_build

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:^<!-- ([^\n]*) -->\n)?^```(\w*)\n(.*?)^```\n", re.M | re.S)
COMPILERS = {
    "fortran": "gfortran $(nag-compat config --fflags) snippet.f90",
    "c": "cc $(nag-compat config --cflags) snippet.c",
}
# The targets that run these very tests, or take minutes, are only planned.
MAKE = 'make() { case "${1-}" in demo | "") command make "$@" ;; *) command make -n "$@" ;; esac; }'
SEPARATOR = "\f"


class Snippet(NamedTuple):
    marker: str
    language: str
    code: str
    output: str | None


def snippets(page):
    text = page.read_text()
    blocks = list(BLOCK.finditer(text))
    assert 2 * len(blocks) == text.count("```")
    for block, after in zip(blocks, [*blocks[1:], None], strict=False):
        adjacent = after and after[2] == "text" and not text[block.end() : after.start()].strip()
        if block[1] or block[2] != "text":
            output = after[3] if adjacent and not after[1] else None
            yield Snippet(block[1] or "", block[2], block[3], output)


def check_outputs(snippets, printed):
    """`printed` holds the output of each snippet, with SEPARATOR between them."""
    for snippet, output in zip(snippets, printed.split(SEPARATOR), strict=True):
        if snippet.output is not None:
            lines = [line.rstrip() for line in output.strip("\n").splitlines()]
            assert lines == snippet.output.strip("\n").splitlines()


def checkout_snippets(page):
    return [snippet for snippet in snippets(page) if snippet.marker == "checkout"]


@pytest.mark.parametrize("page", list(filter(checkout_snippets, PAGES)), ids=lambda page: page.name)
def test_snippets_in_a_checkout(page, checkout, sharing_builds, make_environment, tmp_path):
    make_environment(tmp_path / "env")
    active = sharing_builds | {"PATH": f"{tmp_path}/env/bin:{sharing_builds['PATH']}"}
    chosen = checkout_snippets(page)
    script = f"printf '{SEPARATOR}'\n".join(snippet.code for snippet in chosen)
    check_outputs(chosen, shell(f"{MAKE}\n{script}", checkout, **active))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_snippets(page, tmp_path):
    python = []
    for snippet in snippets(page):
        if snippet.marker == "checkout":
            continue
        if snippet.marker.startswith("file: "):
            (tmp_path / snippet.marker.removeprefix("file: ")).write_text(snippet.code)
        elif snippet.language == "python":
            python.append(snippet)
        elif snippet.language == "sh":
            check_outputs([snippet], shell(snippet.code, tmp_path))
        else:
            command = COMPILERS[snippet.language]
            (tmp_path / command.split()[-1]).write_text(snippet.code)
            run = f"{command} $(nag-compat config --libs) && ./a.out"
            check_outputs([snippet], shell(run, tmp_path))
    if python:
        script = f"print({SEPARATOR!r}, end='')\n".join(snippet.code for snippet in python)
        (tmp_path / "snippets.py").write_text(script)
        command = shlex.join(last_bit.python("snippets.py"))
        check_outputs(python, shell(command, tmp_path, MPLBACKEND="Agg"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
