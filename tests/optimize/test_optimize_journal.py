"""Journals: resuming after every kind of interruption, and refusing what is not the run's own."""

import errno
import gzip
import os
import signal
import struct
import subprocess
import sys
import tracemalloc
import zlib

import numpy as np
import pytest
from optimize.objectives import CAMEL_BOUNDS, SOLVERS, Recorded, bits, camel, rugged
from users import HELPERS

from nag_compat.optimize import JournalError, bobyqa, mcs
from nag_compat.optimize._journal.format import record_line

local = SOLVERS["bobyqa"]
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(params=SOLVERS)
def name(request):
    return request.param


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.journal"


def assert_resumes(solve, path, finished, function=camel, **options):
    """The run ends as if it had never stopped, and makes only the check and the calls left."""
    whole, rest = Recorded(function), Recorded(function)
    expected = solve(whole, **options)
    assert bits(solve(rest, journal=path, **options)) == bits(expected)
    assert rest.points[min(finished, 1) :] == whole.points[finished:]
    assert bits(solve(Recorded(function, fail_at=2), journal=path, **options)) == bits(expected)


def assert_refused(path, words, solve=local, **options):
    before, fun = path.read_bytes(), Recorded(camel)
    with pytest.raises(JournalError, match=words):
        solve(fun, journal=path, **options)
    assert (path.read_bytes(), fun.points) == (before, [])


def in_child(name, path, fault):
    """Run a solver in another process, where `fault` is executed in each call of the objective."""
    script = f"""
import os, resource, signal, sys
from optimize.objectives import SOLVERS, Recorded, camel
def faulty(x):
    call = len(fun.points)
    {fault}
    return camel(x)
fun = Recorded(faulty)
SOLVERS[{name!r}](fun, journal={str(path)!r})
"""
    environment = os.environ | {"PYTHONPATH": HELPERS}
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command = [sys.executable, "-B", "-c", script]
    return subprocess.Popen(command, cwd=path.parent, env=environment, text=True, **pipes)


def test_resumes_after_an_exception(name, path):
    with pytest.raises(RuntimeError):
        SOLVERS[name](Recorded(camel, fail_at=21), journal=str(path))
    assert_resumes(SOLVERS[name], path, 20)


@pytest.mark.exact_path
def test_in_use_then_killed_then_resumed(name, path):
    with in_child(name, path, "if call == 21: print(flush=True); sys.stdin.read()") as child:
        assert child.stdout.readline() == "\n"
        assert_refused(path, "in use", SOLVERS[name])
        child.kill()
    assert child.returncode == -signal.SIGKILL
    assert_resumes(SOLVERS[name], path, 20)


@pytest.mark.exact_path
def test_forked_worker_that_outlives_the_run_does_not_hold_the_lock(path):
    fault = """if call == 5:
        if os.fork(): os.kill(os.getpid(), signal.SIGKILL)
        print(flush=True); sys.stdin.read(); os._exit(0)"""
    with in_child("bobyqa", path, fault) as child:
        assert child.stdout.readline() == "\n"
        assert child.wait() == -signal.SIGKILL
        assert_resumes(local, path, 4)


def test_in_use_in_the_same_process(path):
    def nested(x):
        assert_refused(path, "in use")
        return camel(x)

    assert local(nested, journal=path, maxfev=3).nfev == 3


def test_larger_maxfev_carries_on_and_a_smaller_one_replays(name, path):
    finished = 0
    for maxfev in 3, 17, 31:
        assert_resumes(SOLVERS[name], path, finished, maxfev=maxfev)
        finished = maxfev
    before = path.read_bytes()
    assert_resumes(SOLVERS[name], path, finished, maxfev=10)
    assert path.read_bytes() == before
    assert_resumes(SOLVERS[name], path, finished)


@pytest.mark.parametrize("order", [(None, 300), (300, None)])
def test_soft_limit_and_hard_limit_share_a_journal(path, order):
    def needle(x):
        return -len(seen.setdefault(x.tobytes(), list(seen))) + rugged(x)

    # Each new point is lower than the last, so that the search never ends by itself.
    seen, fun = {}, Recorded(needle)
    results = [mcs(fun, [(-3, 3)], compatible=True, maxfev=m, journal=path) for m in order]
    for maxfev, result in zip(order, results, strict=True):
        assert result.status == 1
        assert bits(result) == bits(mcs(needle, [(-3, 3)], compatible=True, maxfev=maxfev))
        again = mcs(Recorded(needle, 2), [(-3, 3)], compatible=True, maxfev=maxfev, journal=path)
        assert bits(again) == bits(result)
    assert len(fun.points) <= sum(result.nfev for result in results) - 99


def test_last_line_that_lacks_only_its_end_is_kept(path):
    local(Recorded(camel), journal=path, maxfev=10)
    path.write_bytes(path.read_bytes().rstrip())
    assert_resumes(local, path, 10)


def test_file_cut_at_any_byte(path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    local(Recorded(camel), journal=path, maxfev=4)
    whole = path.read_bytes()
    for size in range(len(whole)):
        path.write_bytes(whole[:size])
        fun = Recorded(camel)
        local(fun, journal=path, check_journal=False, maxfev=4)
        assert len(fun.points) == 4 - max(whole[: size + 1].count(b"\n") - 2, 0)
        assert path.read_bytes().rstrip() == whole.rstrip()


@pytest.mark.parametrize("tail", [bytes(4096), b"11 0.25 1.0 1.0 # 00000000\n", b"\n\n"])
def test_rubbish_after_the_last_evaluation(path, tail):
    local(Recorded(camel), journal=path, maxfev=10)
    path.write_bytes(path.read_bytes() + tail)
    assert_resumes(local, path, 10)


def test_journal_saved_by_a_windows_editor(path):
    local(Recorded(camel), journal=path, maxfev=10)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    assert_resumes(local, path, 10)


def test_each_evaluation_is_on_the_disk_before_the_next(path, monkeypatch):
    synced, real_fsync = [], os.fsync

    def fsync(descriptor):
        real_fsync(descriptor)
        synced.append(path.read_bytes().count(b"\n") - 2)

    def objective(x):
        assert synced[-1] == len(fun.values)
        return camel(x)

    monkeypatch.setattr(os, "fsync", fsync)
    fun = Recorded(objective)
    assert local(fun, journal=path).nfev == synced[-1]


@pytest.mark.plain_build  # the limit would also cut the files of a coverage build
@pytest.mark.exact_path
def test_file_size_limit(name, path):
    fault = "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    with in_child(name, path, fault) as child:
        message = child.communicate()[1].splitlines()[-1]
    finished = path.read_bytes().count(b"\n") - 2
    lost = SOLVERS[name](camel, maxfev=finished + 1)
    assert f"fun({lost.points[-1].tolist()}) = {float(lost.history[-1])!r}" in message
    assert f"The {finished} before it are safe" in message
    assert_resumes(SOLVERS[name], path, finished)


@pytest.mark.parametrize("finished", [-1, 0, 6])
def test_full_disk(path, monkeypatch, finished):
    real_write = os.write

    def write(descriptor, text):
        if path.read_bytes().count(b"\n") >= finished + 2 and not path.read_bytes().endswith(b"\n"):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real_write(descriptor, text[:1])

    fun = Recorded(camel)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space left") as caught:
        patch.setattr(os, "write", write)
        local(fun, journal=path)
    assert (caught.value.errno, caught.value.filename) == (errno.ENOSPC, str(path))
    assert len(fun.points) == finished + 1
    assert_resumes(local, path, max(finished, 0))


@pytest.mark.exact_path
def test_every_bit_of_a_value_survives(path):
    patterns = ["7ff8000000000000", "fff8000000000000", "7ff80000deadbeef", "7ff0000000000000"]
    patterns += ["fff0000000000000", "8000000000000000", "0000000000000001", "7fefffffffffffff"]
    values = [struct.unpack(">d", bytes.fromhex(pattern))[0] for pattern in patterns]
    supply = iter(values)
    bobyqa(Recorded(lambda x: next(supply)), [0] * 4, maxfev=8, journal=path)
    replayed = bobyqa(Recorded(None), [0] * 4, maxfev=8, journal=path, check_journal=False)
    assert replayed.history.tobytes() == np.array(values).tobytes()
    written = " ".join(line.split()[1] for line in path.read_text().splitlines()[2:])
    assert written == "nan -nan nan(7ff80000deadbeef) inf -inf -0.0 5e-324 1.7976931348623157e+308"


def test_numpy_can_read_it(path):
    result = local(lambda x: np.nan if x[0] > 1 else camel(x), journal=path)
    table = np.column_stack([np.arange(1, result.nfev + 1), result.history, result.points])
    np.testing.assert_array_equal(np.loadtxt(path), table)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"x0": [1, 0.5]}, r"x0 was \[1.0, 1.0\], and is now \[1.0, 0.5\]"),
        ({"bounds": [(-3, 3), (-2, None)]}, "upper was"),
        ({"x0": [1, 1, 1], "bounds": None}, "lower was"),
        ({"rhobeg": 0.125}, "rhobeg was"),
        ({"tol": 1e-3}, "rhoend was"),
        ({"npt": 6}, "npt was"),
        ({"args": (1,)}, "args had other values"),
        ({"solve": SOLVERS["strong"]}, "solver was bobyqa, and is now mcs"),
    ],
)
def test_other_problem_is_refused(path, change, words):
    local(Recorded(camel), journal=path, maxfev=10)
    path.write_bytes(path.read_bytes() + b"11 torn")
    assert_refused(path, "different problem: " + words, **change)


def test_other_search_is_refused(path):
    mcs(camel, CAMEL_BOUNDS, journal=path, maxfev=10)
    assert_refused(path, "compatible was False", SOLVERS["compatible"])


def test_args_are_compared_by_value_unless_the_check_is_struck_out(path):
    def data(last):
        ring = []
        ring.append(ring)
        return {"y": np.r_[np.zeros(5000), last], "name": "a", "file": object()}, ring

    def fun(x, *args):
        return camel(x)

    local(fun, args=data(1), journal=path, maxfev=5)
    assert local(fun, args=data(1), journal=path, maxfev=5).nfev == 5
    assert_refused(path, "args had other values", args=data(2))
    head, _, tail = path.read_text().partition('"args": ')
    path.write_text(head + '"args": null' + tail[tail.index(",") :])
    assert local(fun, args=data(2), journal=path, maxfev=5).nfev == 5


def signed(fields):
    return b"%s # %08x\n" % (fields, zlib.crc32(fields))


@pytest.mark.parametrize(
    ("index", "line", "words"),
    [
        (0, b"# nag_compat journal, format 2\n", "has format 2, which needs a newer"),
        (0, b"x,y\n", "is not a journal"),
        (1, b"# {\n", "damaged at line 2"),
        (4, b"3 0.5 1.0 1.125 # 12345678\n", "damaged at line 5"),
        pytest.param(1, b"# " + b"[" * 100_000 + b"\n", "damaged at line 2", id="deep"),
        pytest.param(1, b'# {"lower": %s}\n' % (b"[" * 900 + b"]" * 900), "line 2", id="nested"),
        (1, b"# {}\n", "damaged at line 2"),
        (4, signed(b"3 0.5 1.0"), "damaged at line 5"),
        (4, b"", "damaged at line 5"),
        (10, b"9 0.5 1.0 1.0 # 12345678?", "damaged at line 11"),
    ],
)
def test_damage_is_refused(path, index, line, words):
    local(Recorded(camel), journal=path, maxfev=10)
    lines = path.read_bytes().splitlines(keepends=True)
    lines[index] = line
    path.write_bytes(b"".join(lines))
    assert_refused(path, words)


def test_journal_of_another_path_is_kept_and_used_where_it_fits(path):
    whole = local(Recorded(camel), journal=path, maxfev=10)
    lines = path.read_bytes().splitlines(keepends=True)
    lines[4] = signed(b"3 1e9 1.0 7.0")
    path.write_bytes(b"".join(lines))
    with pytest.warns(RuntimeWarning, match="has left the path"):
        resumed = local(Recorded(camel), journal=path, maxfev=10)
    assert resumed.history.tolist() == whole.history.tolist()
    assert path.read_bytes().splitlines(keepends=True)[:-1] == lines


@pytest.mark.parametrize("content", [b"results", b"\n", b"# notes\n", bytes(range(256))])
def test_other_file_is_refused(path, content):
    path.write_bytes(content)
    assert_refused(path, "is not a journal")


@pytest.mark.parametrize(
    ("convert", "words"),
    [
        (gzip.compress, "gunzip"),
        (lambda text: 2 * text, "two files"),
        *(
            (lambda text, code=code: ("\ufeff" + text.decode()).encode(code), "UTF-16")
            for code in ("utf-16-le", "utf-16-be")
        ),
        (lambda text: text.decode().encode("utf-16-le"), "UTF-16"),
        (lambda text: text.replace(b"\n", b"\r"), "end in CR"),
    ],
)
def test_converted_journal_is_refused_with_the_cause(path, convert, words):
    local(camel, journal=path, maxfev=10)
    path.write_bytes(convert(path.read_bytes()))
    assert_refused(path, words)


def test_lines_that_end_in_cr_are_not_taken_for_a_torn_header(path):
    local(camel, journal=path, maxfev=10)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r").replace(b"\r", b"\n", 1))
    assert_refused(path, "damaged at line 2")


def test_path_that_cannot_hold_a_journal(path):
    with pytest.raises(FileNotFoundError):
        local(camel, journal=path / "missing")
    with pytest.raises(IsADirectoryError):
        local(camel, journal=path.parent)
    os.mkfifo(path)
    with pytest.raises(JournalError, match="not a regular file"):
        local(camel, journal=path)


@pytest.mark.plain_build
def test_resuming_takes_little_more_memory_than_the_points(path):
    points = np.random.default_rng(0).random((5000, 20))

    def solve():
        bobyqa(lambda x: x.max(), points[0], bounds=[(-9, 9)] * 20, maxfev=1, journal=path)

    solve()
    with path.open("ab") as file:
        file.writelines(record_line(k, float(x.max()), x.tolist()) for k, x in enumerate(points, 2))
    tracemalloc.start()
    try:
        solve()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert points.nbytes < peak < 2 * points.nbytes
