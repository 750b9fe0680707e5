"""The C interface and the companions without Python: by pkg-config, and in a meson project."""

import shutil

import pytest
from test_meson_install import install, installed  # noqa: F401
from users import ROOT, shell

pytestmark = pytest.mark.plain_build

PROJECT = """
project('consumer', 'c', 'fortran')
add_project_arguments('-ffp-contract=off', language: 'c')
executable('from_c', 'e04jcc_example.c', dependencies: dependency('nag_compat_c_library'))
executable('from_fortran', 'nested.f90', dependencies: dependency('nag_compat_companions'))
"""


def test_a_meson_project(installed, tmp_path):  # noqa: F811
    shutil.copy(ROOT / "examples/e04jcc_example.c", tmp_path)
    shutil.copy(ROOT / "tests/companions/nested.f90", tmp_path)
    (tmp_path / "meson.build").write_text(PROJECT)
    shell("meson setup build && meson compile -C build", tmp_path, **installed)
    recorded = (ROOT / "examples/e04jcc_example.out").read_text()
    assert shell("env -i build/from_c", tmp_path) == recorded
    assert shell("env -i build/from_fortran", tmp_path).startswith(" 2.000 1.000 4.000 2.000")


def test_the_plain_flags_lead_to_neither(installed, tmp_path):  # noqa: F811
    found = shell("pkg-config --cflags --libs --static nag_compat", tmp_path, **installed)
    assert "c_library" not in found and "companions" not in found
    prefix = installed["PKG_CONFIG_PATH"].parents[1]
    assert [path.parent.name for path in prefix.glob("include/**/nag.h")] == ["c_library"]
    symbols = shell("nm -D lib/libnag_compat.so", prefix).split()
    assert "e04jcf_" in symbols and not {"e04jcc", "c05qbf_", "hybrd1"} & set(symbols)
