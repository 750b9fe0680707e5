"""Fixtures for the reference data, and for the builds that all the workers of a run share."""

import fcntl
import os
import resource
import shutil
import signal
import subprocess
import venv
from pathlib import Path

import pytest
from building import PROGRAMS, compile_once, program_environment
from hypothesis import HealthCheck, settings
from users import COMPILERS, ROOT, TOOLS, shell

from nag_compat._cli import config

pytest_plugins = ["last_bit"]

COMPILER_CACHE = Path(__file__).parent / "compiler_cache"
REFERENCE = os.environ.get("NAG_COMPAT_REFERENCE_DATA")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The library's own variables, left over from a user's work, must not steer the tests.
for variable in ("OPTIONS", "RECORD", "RECORD_ILP64", "RESUME"):
    os.environ.pop(f"NAG_COMPAT_{variable}", None)

# A job that a shell starts in the background ignores Ctrl-C, which some tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that need other compilers or build the library, before `-m` chooses."""
    for item in items:
        if "compilers" in item.fixturenames:
            item.add_marker(pytest.mark.other_compilers)
        elif "sharing_builds" in item.fixturenames:
            item.add_marker(pytest.mark.builds_library)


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


@pytest.fixture(scope="session")
def build_once(tmp_path_factory, request):
    """Return the folder `name`, which `fill(folder)` makes once in a run, for all its workers."""
    root = tmp_path_factory.getbasetemp()
    if hasattr(request.config, "workerinput"):
        root = root.parent

    def build(name, fill):
        folder, finished = root / name, root / f"{name}.finished"
        with (root / f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not finished.exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                fill(folder)
                finished.touch()
        return folder

    return build


@pytest.fixture(scope="session", autouse=True)
def library_cache(build_once):
    """Keep the libraries that `nag-compat` compiles out of the user's own cache."""
    os.environ.setdefault("NAG_COMPAT_CACHE", str(build_once("cache", lambda empty: None)))


@pytest.fixture(scope="session")
def compilers():
    """The commands that scripts/compilers makes, each of which can serve as FC."""
    found = {name: shutil.which(name) for name in COMPILERS}
    assert all(found.values()), f"`make test-compilers` installs what is missing: {found}"
    return found


@pytest.fixture(scope="session")
def sharing_builds(build_once):
    """Variables for `shell`, with which meson compiles no Fortran file twice in a run."""
    return {
        "PATH": f"{COMPILER_CACHE}:{TOOLS}:{os.environ['PATH']}",
        "REAL_GFORTRAN": shutil.which("gfortran"),
        "OBJECT_CACHE": build_once("objects", lambda empty: None),
        # Half the time that pip takes over NumPy goes into byte code, most of it never run.
        "PIP_COMPILE": "false",
    }


@pytest.fixture(scope="session")
def make_environment(build_once):
    """Make a new virtual environment. Its pip is a copy, since installing one takes seconds."""

    def make(folder):
        model = build_once(
            "environment", lambda model: venv.create(model, symlinks=True, with_pip=True)
        )
        venv.create(folder, symlinks=True)
        shutil.copytree(model / "lib", folder / "lib", dirs_exist_ok=True)
        pip = Path(shutil.copy(model / "bin/pip", folder / "bin"))
        pip.write_text(pip.read_text().replace(str(model), str(folder)))

    return make


@pytest.fixture
def checkout(tmp_path):
    """A fresh clone, which holds only what has been committed."""
    if not (ROOT / ".git").exists():
        pytest.skip("a checkout is made from git")
    shell(f"git clone -q {ROOT} checkout", tmp_path)
    return tmp_path / "checkout"


@pytest.fixture(scope="session")
def build_program(build_once):
    """Compile and link sources, given by path or by their name in tests/programs."""
    chosen = config.flags()

    def build(sources, flags=()):
        names = [sources] if isinstance(sources, str | Path) else sources
        paths = [PROGRAMS / name for name in names]
        compiler = "cc" if all(path.suffix == ".c" for path in paths) else "gfortran"
        command = [compiler, *chosen["fflags"], *flags, *paths, *chosen["libs"]]
        return compile_once(build_once, command)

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
