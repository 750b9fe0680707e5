"""Journals on other systems, whose calls are imitated here, and beside the first release."""

import errno
import fcntl
import os
import sys
from types import SimpleNamespace

import pytest
from optimize.objectives import SOLVERS, Recorded, camel

from nag_compat.optimize import JournalError
from nag_compat.optimize._journal import file as journal_file

ENOTSUP_OF_MACOS, ENOTSUPP_OF_CRAY = 45, 524


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.journal"


def assert_journal_works(path):
    fun = Recorded(camel)
    SOLVERS["bobyqa"](fun, journal=path, maxfev=5)
    path.write_bytes(path.read_bytes() + b"6 torn")
    for checks in 1, 2:
        assert SOLVERS["bobyqa"](fun, journal=path, maxfev=8).nfev == len(fun.points) - checks == 8


@pytest.fixture
def no_posix(monkeypatch):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    for name in "pread", "pwrite", "O_NONBLOCK":
        monkeypatch.delattr(os, name)


def test_system_with_no_locks_at_all(path, no_posix):
    with pytest.warns(RuntimeWarning, match="cannot be locked"):
        assert_journal_works(path)


@pytest.mark.filterwarnings("error")
def test_windows(path, no_posix, monkeypatch):
    def locking(descriptor, mode, size):
        assert os.lseek(descriptor, 0, os.SEEK_CUR) > 10**9  # so that others can read the records
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise OSError(errno.EACCES, "Permission denied") from None

    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr(journal_file, "sys", SimpleNamespace(platform="win32"))
    assert_journal_works(path)
    with path.open() as other, pytest.raises(JournalError, match="in use"):
        fcntl.flock(other, fcntl.LOCK_EX)
        SOLVERS["bobyqa"](camel, journal=path)


@pytest.mark.parametrize(
    "code", [errno.ENOLCK, errno.EOPNOTSUPP, ENOTSUP_OF_MACOS, ENOTSUPP_OF_CRAY]
)
def test_file_system_that_can_neither_lock_nor_sync(path, monkeypatch, code):
    def refuse(*arguments):
        raise OSError(code, "Operation not supported")

    monkeypatch.setattr(errno, "ENOTSUP", ENOTSUP_OF_MACOS)
    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.warns(RuntimeWarning, match="cannot be locked"):
        assert_journal_works(path)


def test_lock_is_that_of_the_first_release(path):
    def lock_as_it_does(file):
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def fun(x):
        with path.open() as file, pytest.raises(BlockingIOError):
            lock_as_it_does(file)
        return 0.0

    assert SOLVERS["bobyqa"](fun, journal=path, maxfev=1).nfev == 1
    with path.open() as file:
        lock_as_it_does(file)
        with pytest.raises(JournalError, match="in use"):
            SOLVERS["bobyqa"](fun, journal=path)
