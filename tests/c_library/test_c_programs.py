"""The headers, as programs in C and C++ use them."""

import subprocess
from pathlib import Path

import pytest
from building import program_environment
from configured import build_with
from users import shell

from nag_compat._cli.config import flags

OLD_STYLE = Path(__file__).with_name("old_style.c")
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
HEADERS = "nag nag_errlist nag_names nag_stdlib nag_types nage04 nage05 nagmk26 nagx02 nagx04"


@pytest.mark.parametrize(
    "compiler", ["cc -std=c89", "cc -std=c2x -DNAG_COMPAT_CONST_HANDLER", "c++ -std=c++11"]
)
def test_an_old_program(build_once, compiler):
    done = subprocess.run(
        build_with(build_once, "c_library", [*compiler.split(), *STRICT, OLD_STYLE]),
        input="1\nBegin\nList\nStatic Limit = 5\nEnd\n2\n",
        env=program_environment(),
        capture_output=True,
        text=True,
    )
    assert done.stdout.splitlines() == [
        *("1", " List", " Static Limit = 5", "2"),
        *("0.2500 -0.5000 0.7500", "e04jcc NE_BAD_PARAM N"),
    ]
    assert (done.returncode, done.stderr.splitlines()[0]) == (1, "e05jfc: NE_OUT_OF_RANGE:")


def test_the_closing_check_stops_no_program(build_once):
    source = OLD_STYLE.with_name("overturned.c")
    program = build_with(build_once, "c_library", ["cc", source])
    done = subprocess.run(program, env=program_environment(), capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "NE_TOO_MANY_FEVALS\nwent on\n")
    assert done.stderr.startswith("e05jbc: warning:\n  The closing check has improved")


def test_every_header_declares_everything(tmp_path):
    body = "void *f(void) { return NAG_ALLOC(X02BEC + NE_INT + x04nac(0), Nag_Comm); }"
    for header in HEADERS.split():
        (tmp_path / f"{header}.c").write_text(f"#include <{header}.h>\n{body}\n")
    include = " ".join(flags(c_library=True)["cflags"])
    shell(f"cc -fsyntax-only -Werror -Wall {include} *.c", tmp_path)
