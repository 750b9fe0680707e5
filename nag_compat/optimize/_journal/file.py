"""A journal's file on any system: its lock, and durable writing."""

import errno
import os
import stat
import sys
import weakref
from contextlib import suppress
from pathlib import Path

# Windows bars readers from a locked byte, so the lock is on one far beyond any record.
_LOCKED_BYTE = 2**40
# Linux's own number for a missing call. It has no name outside the kernel, but Cray's DVS gives it.
_ENOTSUPP = 524

_open_files: "weakref.WeakSet[JournalFile]" = weakref.WeakSet()


class JournalFile:
    """A file that is created if need be, and otherwise changes only when it is added to."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file = path.open("a+b", buffering=0)
        self.descriptor = self._file.fileno()
        _open_files.add(self)
        self._end = -1  # of the last text that was written whole

    def close(self) -> None:
        """Close the file, which releases the lock."""
        _open_files.discard(self)
        self._file.close()

    def is_regular(self) -> bool:
        """Say whether this is an ordinary file."""
        return stat.S_ISREG(os.fstat(self.descriptor).st_mode)

    def lock(self) -> bool:
        """Lock the file, or say that the system cannot. If it is in use, raise BlockingIOError."""
        try:
            _lock(self.descriptor)
        except ImportError:
            return False
        except OSError as error:
            if not _is_unsupported(error):
                raise
            return False
        finally:
            self._file.seek(0)
        return True

    def write(self, size: int, text: bytes) -> int:
        """Put lines on the disk, in place of all that follows `size` bytes. Return the new size."""
        file, end, self._end = self._file, self._end, -1
        if size != end:
            file.truncate(size)
            file.seek(max(size - 1, 0))
            if file.read(1) not in (b"", b"\n"):
                text = b"\n" + text
        written = 0
        while written < len(text):
            written += os.write(file.fileno(), text[written:])
        try:
            os.fsync(file.fileno())
        except OSError as error:
            if not _is_unsupported(error):
                raise
        if size == 0:
            self._sync_folder()
        self._end = size + written
        return self._end

    def _sync_folder(self) -> None:
        """Make a new file's name durable, where the system allows that."""
        with suppress(OSError):
            folder = os.open(self._path.resolve().parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def _lock(descriptor: int) -> None:
    """Take the system's own lock, which ends with the process. Release 1.0 takes the same one."""
    if sys.platform == "win32":
        import msvcrt

        os.lseek(descriptor, _LOCKED_BYTE, os.SEEK_SET)
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            raise BlockingIOError from None
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _is_unsupported(error: OSError) -> bool:
    """Say whether the file system lacks a call. Unlike Linux, macOS has two numbers for that."""
    codes = errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOSYS, errno.ENOLCK, errno.EINVAL, _ENOTSUPP
    return error.errno in codes


def _close_in_child() -> None:
    """Keep forked workers, which can outlive a killed run, from holding its lock."""
    for file in list(_open_files):
        file.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_in_child)
