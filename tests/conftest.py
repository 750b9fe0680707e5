"""Fixtures for the reference data, and for programs built against the installed library."""

import os
import resource
import shlex
import signal
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from nag_compat._cli.config import FLAGS

PROGRAMS = Path(__file__).parent / "programs"
REFERENCE = os.environ.get("NAG_COMPAT_REFERENCE_DATA")
# The flags of an instrumented library, which the programs that link to it need as well.
EXTRA_FLAGS = shlex.split(os.environ.get("NAG_COMPAT_TEST_FLAGS", ""))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A job that a shell starts in the background ignores Ctrl-C, which some tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return forbid_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return forbid_skip((yield))


def forbid_skip(report):
    """A run with the reference data is the full check, so nothing may be left out of it."""
    if REFERENCE and report.skipped:
        report.outcome = "failed"
        report.longrepr = f"Skipped although NAG_COMPAT_REFERENCE_DATA is set: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def reference():
    if not REFERENCE:
        pytest.skip("NAG_COMPAT_REFERENCE_DATA is not set")
    return Path(REFERENCE).resolve()


def program_environment(extra=None):
    """Python's sanitizer settings are not a program's: a program is checked for leaks too."""
    inherited = {k: v for k, v in os.environ.items() if k not in ("LD_PRELOAD", "ASAN_OPTIONS")}
    return inherited | (extra or {})


@pytest.fixture(scope="session")
def build_program(tmp_path_factory):
    """Compile and link sources, given by path or by their name in tests/programs."""
    built = {}

    def build(sources, flags=()):
        names = [sources] if isinstance(sources, str | Path) else sources
        paths = [PROGRAMS / name for name in names]
        key = (*paths, *flags)
        if key not in built:
            folder = tmp_path_factory.mktemp("program")
            compiler = "cc" if all(path.suffix == ".c" for path in paths) else "gfortran"
            command = [compiler, "-ffp-contract=off", *FLAGS["fflags"], *EXTRA_FLAGS, *flags]
            command += [*paths, *FLAGS["libs"], "-o", "program"]
            done = subprocess.run(
                command, cwd=folder, env=program_environment(), capture_output=True, text=True
            )
            assert done.returncode == 0, done.stderr
            built[key] = folder / "program"
        return built[key]

    return build


@pytest.fixture
def run_program(build_program, tmp_path):
    """Build a program and run it in the test's own folder. `memory_cap` is in bytes."""

    def run(sources, flags=(), stdin="", args=(), env=None, memory_cap=None):
        def cap_memory():
            resource.setrlimit(resource.RLIMIT_AS, (memory_cap, memory_cap))

        return subprocess.run(
            [build_program(sources, flags), *map(str, args)],
            input=stdin,
            cwd=tmp_path,
            env=program_environment(env),
            preexec_fn=cap_memory if memory_cap else None,
            capture_output=True,
            text=True,
            timeout=300,
        )

    return run
