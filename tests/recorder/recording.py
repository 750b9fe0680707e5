"""Building the programs of the recorder's tests, running them, and reading what they leave."""

import contextlib
import io
import json
import math
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from building import EXTRA_FLAGS, program_environment

from nag_compat._cli import config, main
from nag_compat._lines import seal
from nag_compat._records.linking import link_flags, preload_library
from nag_compat._records.reading import read

HERE = Path(__file__).parent
PRELOAD = {"LD_PRELOAD": str(preload_library(config.PACKAGE))}
RECORD = {"NAG_COMPAT_RECORD": "run.rec"}
RESUME = {**RECORD, "NAG_COMPAT_RESUME": "1"}
#: Open MPI on this machine alone, with any number of ranks, and as any user.
MPIRUN = shlex.split(
    "env HWLOC_COMPONENTS=-gl mpirun --allow-run-as-root --oversubscribe --bind-to none "
    "--mca plm isolated --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo "
    "--mca mpi_yield_when_idle 1 --mca odls_base_sigkill_timeout 0 "
    "--mca btl_vader_backing_directory ."
)


def _recipe(build):
    def flags(ilp64=False):
        return shlex.join(link_flags(config.PACKAGE, ilp64))

    ours = config.flags(ilp64=build == "ours ilp64")
    libs = shlex.join(ours["libs"])
    plain = f"cc -ffp-contract=off -pthread {shlex.join(ours['cflags'])}"
    cc = f"{plain} {shlex.join(EXTRA_FLAGS)}"
    local, nlopt = "-DWITHOUT_E05JBF $P/job.c", "-l:libnlopt.so.0 -lm"
    shared = f"-shared -fPIC $P/stand_in.c {nlopt} -o libother.so"
    other = "-L. -lother -lm -Wl,-rpath,$PWD"
    own, host = f"{plain} -shared -fPIC {local} -o libjob.so", f"{plain} -ljob {flags()} {other}"
    reticent = "-Wl,--wrap=e05jaf_,--wrap=e05jhf_"
    archive = "-DWITHOUT_X02BBF -c $P/stand_in.c && ar rc libother.a stand_in.o"
    ilp64, mute = f"{plain} -DNAG_COMPAT_ILP64", f"{plain} -DNAG_COMPAT_ILP64 -DWITHOUT_X02BBF"
    return {
        "bare": f"{cc} $P/job.c {libs}",
        "ours": f"{cc} $P/job.c {flags()} {libs}",
        "ours ilp64": f"{cc} $P/job.c {flags(ilp64=True)} {libs}",
        "reticent": f"{cc} $P/job.c {flags()} $P/reticent.c {reticent} {libs}",
        "static": f"{cc} {archive} && {cc} {local} {flags()} -L. -lother {nlopt}",
        "shared": f"{plain} {shared} && {plain} {local} {other}",
        "shared linked": f"{plain} {shared} && {plain} {local} {flags()} {other}",
        "shared ilp64": f"{ilp64} {shared} && {ilp64} {local} {other}",
        "shared ilp64 mute": f"{mute} {shared} && {mute} {local} {other}",
        "static ilp64 mute": f"{mute} $P/stand_in.c {local} {flags(ilp64=True)} {nlopt}",
        "ours shared": f"{plain} -shared -Wl,--whole-archive {config.PACKAGE}/lib/libnag_compat.a "
        f"-Wl,--no-whole-archive -lgfortran -lm -o libother.so && {plain} $P/job.c {other}",
        "plug-in": f"{plain} {shared} && {plain} -shared -fPIC {local} {other} -o job.so && "
        f"{plain} $P/plug_in_host.c -ldl",
        "own library": f"{plain} {shared} && {own} {other} && {host}",
        "own library linked": f"{plain} {shared} && {own} {flags()} {other} && {host}",
        "own library relinked": f"{plain} {shared} && {own} {other} && {host} && "
        f"{own} {flags()} {other}",
        "both static": f"{cc} {archive} && {cc} {local} {flags()} -L. -lother {nlopt} {libs}",
        "mpi": f"mpi{plain} -DWITH_MPI $P/job.c {flags()} {libs}",
        "like mpich": f"{plain} -rdynamic $P/job.c $P/mpich_stand_in.c {flags()} {libs}",
        "numbers": f"{cc} -I{config.PACKAGE}/recorder $P/numbers.c {flags()} {libs}",
        "from source": f"{plain} -c {config.PACKAGE}/recorder/*.c && ar rc libmine.a *.o && "
        f"{plain} $P/job.c -Wl,--wrap=e04jcf_,--wrap=e05jbf_ libmine.a -ldl {libs}",
    }[build]


class Jobs:
    """Runs programs/job.c, linked in one of several ways, in the test's own folder."""

    def __init__(self, build_once, folder):
        self._build_once = build_once
        self.folder = folder

    def program(self, build="ours"):
        def fill(folder):
            environment = program_environment({"P": str(HERE / "programs")})
            subprocess.run(_recipe(build), shell=True, check=True, cwd=folder, env=environment)

        return self._build_once(f"recorder-{build.replace(' ', '-')}", fill) / "a.out"

    def environment(self, env=RECORD, options="", **settings):
        settings["global"] = int(settings.pop("routine", "e04jcf") == "e05jbf")
        variables = {f"JOB_{name}": str(value) for name, value in settings.items()}
        return program_environment({"JOB_BILL": "bill", "JOB_OPTIONS": options} | variables | env)

    def start(self, build="ours", env=RECORD, args=(), before=(), **settings):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        command = [*before, self.program(build), *args]
        environment = self.environment(env, **settings)
        return subprocess.Popen(command, cwd=self.folder, env=environment, text=True, **pipes)

    def run(self, *args, status=0, **settings):
        """The result's `paid` is the number of calls of OBJFUN that this run finished."""
        bill = self.folder / "bill"
        bill.write_bytes(b"")
        process = self.start(*args, **settings)
        try:
            output = process.communicate(timeout=120)
        finally:
            process.kill()
        done = subprocess.CompletedProcess(process.args, process.returncode, *output)
        assert status in (None, done.returncode), done.stderr
        done.paid = bill.stat().st_size
        return done

    def run_ranks(self, ranks, within=(), **settings):
        """The result's `answers` are those that each rank printed."""
        done = self.run("mpi", before=[*MPIRUN, "-np", str(ranks), *within], **settings)
        outputs = [self.folder / f"out.{rank}" for rank in range(ranks)]
        done.answers = [answers(path.read_text()) for path in outputs if path.exists()]
        return done

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def record(self, name, build="ours", env=(), **settings):
        self.run(build, {"NAG_COMPAT_RECORD": name, **dict(env)}, **settings)
        return self.folder / name


def answers(printed):
    """The floating-point flags, on the first line, are among OBJFUN's side effects."""
    return [line for line in printed.splitlines() if not line.startswith("errno")]


def check_cost(path="run.rec"):
    """The calls that checking all of a record's solves takes: at the best point, and the last."""
    cost = 0
    for solve in read(path).solves:
        calls = [call for call in solve.calls() if call.inform >= 0]
        sign = -1 if "maximize" in solve.arguments else 1
        if calls:
            best = min(calls, key=lambda call: sign * call.f if math.isfinite(call.f) else math.inf)
            cost += len({best.number, calls[-1].number})
    return cost


@pytest.fixture
def jobs(build_once, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Jobs(build_once, tmp_path)


def command(*words):
    """Run nag-compat, and return its exit status and all that it printed."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        status = main([str(word) for word in words])
    return status, printed.getvalue()


def report(*words, status=0):
    """Run nag-compat with --json."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        assert main([*map(str, words), "--json"]) == status, printed.getvalue()
    return json.loads(printed.getvalue(), parse_constant=pytest.fail)


def findings(path="run.rec", *options, status=0):
    return report("verify", path, *options, status=status)["records"][0]["solves"]


def verdicts(path="run.rec", *options, status=0):
    return [finding["verdict"] for finding in findings(path, *options, status=status)]


def rewrite(path, pattern, replacement, reseal=True):
    """Change a record, as if another library had made it or, unless it is resealed, as damage."""
    text, count = re.subn(pattern, replacement, Path(path).read_text(), flags=re.M)
    assert count
    first, *lines = text.encode().splitlines(keepends=True)
    lines = [seal(line.partition(b" # ")[0].rstrip()) if reseal else line for line in lines]
    Path(path).write_bytes(b"".join([first, *lines]))
