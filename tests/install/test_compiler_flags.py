"""The flags that the build gives nagfor, for which a script stands in."""

import json

import pytest
from users import ROOT, shell

pytestmark = pytest.mark.plain_build

# It gives the compiler's banner, and has gfortran build meson's probes without their flags.
STAND_IN = """#!/bin/sh
case "$*" in
*-Wl,*--version*) exec gfortran -Wl,--version ;;
*--version* | -V) echo '{banner}'; echo '{banner}' >&2; exit ;;
esac
kept=
for word; do
    case $word in -o | -c | *.f | *.f90 | *.F90 | *.exe | *.o | *.obj) kept="$kept $word" ;; esac
done
exec gfortran $kept
"""
GCC_ONLY = ("-std=", "-pedantic", "-frec", "-fno-", "-ffp-", "-fdefault", "-fsyntax", "-Wno-", "-J")


def test_nagfor_gets_its_own_flags_and_none_of_gccs(tmp_path):
    banner = "NAG Fortran Compiler Release 7.2(Shin-Urayasu) Build 7203"
    exact = "-ieee=full -Wc,-ffp-contract=off"
    compiler = tmp_path / "nagfor"
    compiler.write_text(STAND_IN.format(banner=banner))
    compiler.chmod(0o755)
    shell(f"meson setup build {ROOT} -Dilp64=true", tmp_path, FC=compiler)
    targets = json.loads((tmp_path / "build/meson-info/intro-targets.json").read_text())
    parts = [part for target in targets for part in target["target_sources"]]
    compiles = [part["parameters"] for part in parts if part.get("language") == "fortran"]
    modules = [p["compiler"] for p in parts if p.get("language") == "unknown" and p["compiler"]]
    assert len(compiles) > 5 and len(modules) == 2
    assert all(f"{exact} -recursive -i8" in " ".join(words) for words in compiles)
    assert not [word for words in compiles + modules for word in words if word.startswith(GCC_ONLY)]
