"""What `nag-compat` does when FC is not the package's compiler. Scripts stand in for the others."""

import pytest
from users import CONSUMER, ROOT, check_caller, other_gfortran, shell

from nag_compat import _cli
from nag_compat._cli.toolchain import PACKAGE

pytestmark = pytest.mark.plain_build


def script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def refusal(capsys, *options):
    assert _cli.main(["config", "--libs", *options]) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    return printed.err


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NAG_COMPAT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_two_jobs_share_one_build_and_a_third_needs_none(cache, tmp_path):
    config = "nag-compat config --fflags --libs 2>>notes"
    both = f"{config} >first & {config} >second; wait $!; {config} >third"
    shell(both, tmp_path, FC=other_gfortran(tmp_path))
    assert (tmp_path / "notes").read_text().count("compiling the library") == 1
    (flags,) = {(tmp_path / name).read_text() for name in ("first", "second", "third")}
    assert str(cache) in flags and str(PACKAGE) not in flags
    build = f"gfortran -ffp-contract=off {CONSUMER}/caller.f90 {flags.strip()}"
    check_caller(shell(f"{build} && env -i ./a.out", tmp_path))


def test_a_wrapper_of_the_packages_compiler_needs_no_build(cache, tmp_path):
    silent = script(tmp_path / "fc", 'case $1 in --version | -V) exit ;; esac; exec gfortran "$@"')
    for compiler in silent, "mpifort", "gfortran -O2":
        assert f"-L{PACKAGE}" in shell("nag-compat config --libs", tmp_path, FC=compiler)
    assert not cache.exists()


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        (None, "cannot be run"),
        ("echo 'GNU Fortran (GCC) 7.5.0'", "needs gfortran 8 or later, and this is 7.5.0"),
        ("echo 'flang-new version 19.1.7'", "needs flang 20 or later"),
        ("echo 'Some Fortran 1.0'; exit 1", "its flags are not known"),
        ("echo 'GNU Fortran (GCC) 99.1.0'; exit 1", "could not be compiled"),
    ],
)
def test_a_compiler_that_cannot_be_served(body, advice, cache, tmp_path, monkeypatch, capsys):
    if body:
        script(tmp_path / "fc", body)
    monkeypatch.setenv("FC", str(tmp_path / "fc"))
    assert advice in refusal(capsys)
    assert not [path for path in cache.glob("*") if path.is_dir()]


def test_a_cache_that_cannot_be_written(cache, tmp_path, monkeypatch, capsys):
    cache.write_text("")
    monkeypatch.setenv("FC", str(other_gfortran(tmp_path)))
    assert "Set NAG_COMPAT_CACHE" in refusal(capsys)


def test_without_a_compiler_there_is_only_the_packages_library(monkeypatch, capsys):
    monkeypatch.setenv("PATH", "")
    assert _cli.main(["config", "--libs"]) == 0
    assert "-lnag_compat -lgfortran" in capsys.readouterr().out
    assert (PACKAGE / "ilp64").exists() or "bundle_ilp64" in refusal(capsys, "--ilp64")


def test_meson_refuses_an_old_compiler_in_one_line(tmp_path):
    # meson reads the version from the preprocessor.
    old = script(tmp_path / "fc", 'gfortran "$@" | sed "s/^\\(#define __GNUC__\\) .*/\\1 7/"')
    command = f"FC={old} meson setup build {ROOT}"
    assert "needs gfortran 8 or later, and this is 7." in shell(f"! {command}", tmp_path)
