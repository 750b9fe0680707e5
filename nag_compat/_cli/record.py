"""``nag-compat record``: run a program with the recorder loaded before its libraries."""

import argparse
import codecs
import ctypes
import os
import re
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._records.linking import preload_library
from .._records.names import family, own_files, own_name
from .._records.reading import is_locked
from .config import PACKAGE
from .reports import BAD_INPUT, warn

_NOTHING_SEEN, _NOT_RUN = 1, 127
_PR_SET_PDEATHSIG = 1
_WHY_NOTHING = """no solve was recorded. That may be because:
  - the library is linked statically, as nag_compat's own is. Relink with the flags of
    `nag-compat config --record` before the library, and set NAG_COMPAT_RECORD;
  - the run did not reach a call of E04JCF or E05JBF;
  - the program calls NAG's C interface, or looks the routines up itself with dlsym or ctypes;
  - the program is set-user-ID, or was started by a script or launcher that drops LD_PRELOAD;
  - the record could not be written, as a message above would say."""


class _RefusalError(Exception):
    """The program has not been started, for the reason in the message."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.usage = "%(prog)s [OPTION ...] RECORD -- PROGRAM [ARGUMENT ...]"
    parser.add_argument("record", type=Path, metavar="RECORD", help="the file to write")
    parser.add_argument("command", nargs=argparse.REMAINDER, help="a dynamically linked program")
    _add_options(parser)
    parser.epilog = (
        "Exit status: the program's own, but 1 if it succeeded and no solve was seen, "
        "and 2 if the record was refused."
    )


def _add_options(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    for option, purpose in {
        "--resume": "answer OBJFUN from the record for as long as that lasts",
        "--no-check": "with --resume, do not first ask OBJFUN whether the values are still its "
        "own; its set-up at NSTATE = 1 may then never run",
        "--overwrite": "delete an existing record first",
        "--ilp64": "the integers have 64 bits; needed only if the library lacks X02BBF",
    }.items():
        parser.add_argument(option, action="store_true", help=purpose)
    return parser


def run(args: argparse.Namespace) -> int:
    """Run the program, and pass on its exit status."""
    command = args.command
    # argparse leaves any options that follow RECORD among the program's words.
    if "--" in command and command[0].startswith("-"):
        options, command = command[: command.index("--")], command[command.index("--") + 1 :]
        _add_options(argparse.ArgumentParser("nag-compat record")).parse_args(options, args)
    inherited = os.environ.get("NAG_COMPAT_RESUME", "") not in ("", "0")
    resume = args.resume or inherited
    variables = {"NAG_COMPAT_RECORD": str(args.record.absolute())}
    if resume and (args.no_check or not inherited):
        variables["NAG_COMPAT_RESUME"] = "unchecked" if args.no_check else "1"
    variables |= {"NAG_COMPAT_RECORD_ILP64": "1"} if args.ilp64 else {}
    try:
        if not command or (resume and args.overwrite):
            raise _RefusalError("give a program after --, and do not both resume and overwrite")
        with _preloading() as preload:
            _prepare(args.record, resume, args.overwrite)
            before = _stamps(args.record)
            status = _run_program(command, {**os.environ, **variables, "LD_PRELOAD": preload})
    except (_RefusalError, OSError) as error:
        warn(f"error: {error}.")
        return BAD_INPUT
    if status != _NOT_RUN and _stamps(args.record) == before and not args.record.is_char_device():
        warn(_WHY_NOTHING)
        return status or _NOTHING_SEEN
    return status


def _stamps(record: Path) -> dict[Path, tuple[int, int]]:
    """Give the files' sizes and dates. A recorder that resumes sets the date, if nothing else."""
    statuses = {path: path.stat() for path in family(record) if path.exists()}
    return {path: (s.st_size, s.st_mtime_ns) for path, s in statuses.items() if s.st_size}


@contextmanager
def _preloading() -> Iterator[str]:
    """Give the value of LD_PRELOAD, in which a blank or a colon would end a path."""
    library = preload_library(PACKAGE)
    if not library.exists():
        raise _RefusalError("the recorder is built only on Linux")
    others = os.environ.get("LD_PRELOAD", "")
    if not re.search(r"[\s:]", str(library)):
        yield f"{others} {library}".lstrip()
        return
    with tempfile.TemporaryDirectory() as folder:
        (link := Path(folder) / library.name).symlink_to(library)
        yield f"{others} {link}".lstrip()


def _prepare(record: Path, resume: bool, overwrite: bool) -> None:
    """Refuse before a long run what the recorder could only complain of during it."""
    if record.is_dir() or not record.parent.is_dir():
        raise _RefusalError(f"{record} is a folder, or is in none that exists")
    own, started = own_name(record), _start_time()
    old = [path for path in own_files(record) if _is_from_before(path, started)]
    if overwrite:
        for path in old:
            _check_deletable(path)
        for path in old:
            path.unlink(missing_ok=True)
    elif own in old and not resume:
        raise _RefusalError(f"{own} exists. Give another name, --resume or --overwrite")


def _is_from_before(path: Path, started: float) -> bool:
    """Whether a file holds anything, and is not that of a process launched with this one."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return False
    return path.is_file() and status.st_size > 0 and not started <= status.st_mtime <= time.time()


def _start_time() -> float:
    """Say when this process began, rounded up: a file may be written just before, in one tick."""
    ticks = 1 + int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[19])
    return time.time() - time.clock_gettime(time.CLOCK_BOOTTIME) + ticks / os.sysconf("SC_CLK_TCK")


def _check_deletable(path: Path) -> None:
    with path.open("rb") as file:
        if is_locked(file):
            raise _RefusalError(f"{path} is in use by a running job")
        if not file.readline(100).removeprefix(codecs.BOM_UTF8).startswith(b"# nag_compat record"):
            raise _RefusalError(f"{path} is not a record, so it has not been deleted")


def _die_with_parent() -> None:
    """See that killing this command kills the program, which would otherwise keep its record."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


def _run_program(command: list[str], environment: dict[str, str]) -> int:
    try:
        # An MPI launcher passes descriptors to its ranks.
        program = subprocess.Popen(
            command, env=environment, close_fds=False, preexec_fn=_die_with_parent
        )
    except OSError as error:
        warn(f"error: {command[0]} cannot be run: {error.strerror}.")
        return _NOT_RUN
    # A terminal sends its signals to the program too. A scheduler may send its own only here.
    handlers = {n: signal.signal(n, signal.SIG_IGN) for n in (signal.SIGINT, signal.SIGQUIT)}
    for number in signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2:
        handlers[number] = signal.signal(number, lambda number, _: program.send_signal(number))
    try:
        status = program.wait()
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    return 128 - status if status < 0 else status
