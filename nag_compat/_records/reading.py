"""Reading a record, whose format docs/records.md gives. Every later release must read format 1.

One pass checks the lines and notes where each solve lies. Its calls are then read as they are
wanted, so the memory grows with the solves and not with the calls.
"""

import errno
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple, TypeVar

from .._lines import JoinedFilesError, checked_lines, read_number, read_signature

#: The library in a solve's begin line, if it is this one.
OURS = "nag_compat"
_T = TypeVar("_T")


class RecordError(Exception):
    """A file is missing, damaged or no record. The message names it."""


class Call(NamedTuple):
    """One call of OBJFUN. They are numbered from 1 in each solve."""

    number: int
    f: float
    x: list[float]
    inform: int


class Fields:
    """The ``name=value`` words of a line."""

    def __init__(self, solve: "Solve", text: bytes) -> None:
        self._solve = solve
        pairs = (word.partition(b"=") for word in text.split())
        self._values = {name.decode(errors="replace"): value for name, _, value in pairs}

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def get(self, name: str) -> str | None:
        """Give a value as it is written, if it is there."""
        return self._read(name, bytes.decode) if name in self else None

    def integer(self, name: str) -> int:
        """Give one integer."""
        return self._read(name, int)

    def real(self, name: str) -> float:
        """Give one real."""
        return self._read(name, read_number)

    def integers(self, name: str, count: int) -> list[int]:
        """Give a vector of integers."""
        return self._read(name, lambda text: _split(text, b",", int, count))

    def reals(self, name: str, count: int) -> list[float]:
        """Give a vector of reals."""
        return self._read(name, lambda text: _split(text, b",", read_number, count))

    def rows(self, name: str, count: int) -> list[list[float]]:
        """Give a matrix whose rows may differ in length."""
        return self._read(name, lambda text: _split(text, b";", _row, count))

    def _read(self, name: str, convert: Callable[[bytes], _T]) -> _T:
        try:
            return convert(self._values[name])
        except (KeyError, ValueError):
            raise self._solve.error(f"has no valid {name}") from None


def _split(text: bytes, separator: bytes, convert: Callable[[bytes], _T], count: int) -> list[_T]:
    items = text.split(separator) if count else []
    if len(items) != count:
        raise ValueError
    return [convert(item) for item in items]


def _row(text: bytes) -> list[float]:
    return [read_number(item) for item in text.split(b",") if item]


class Handover(NamedTuple):
    """Another library than the one that began a solve has resumed it, and added to it."""

    library: str
    version: str | None
    #: The calls that the solve then had, and whether it had ended and kept them all.
    calls: int
    is_whole: bool


class Rewind(NamedTuple):
    """A place in the file from which a solve's later calls no longer count."""

    place: int
    calls: int
    #: The solves within the calls up to this one still count.
    within: int


@dataclass(slots=True, eq=False)
class Solve:
    """One call of E04JCF or E05JBF. Its lines are kept as text, which is small."""

    path: Path
    id: int
    begin_line: bytes
    #: Its lines lie between these places in the file, among those of other solves.
    start: int
    stop: int
    routine: str = ""
    n: int = 0
    thread: int = 1
    #: The id of the solve whose OBJFUN it is within, and the number of that call.
    outer: tuple[int, int] | None = None
    count: int = 0
    #: The stretches before `stop` that lie between its calls in one run and those in the next.
    gaps: tuple[tuple[int, int], ...] = ()
    rewinds: tuple[Rewind, ...] = ()
    #: The line of the last run that added to it, if that is not the run that began it.
    resumer_line: bytes | None = None
    handover: Handover | None = None
    first_monitor_line: bytes | None = None
    last_monitor_line: bytes | None = None
    end_line: bytes | None = None

    @property
    def arguments(self) -> Fields:
        """The arguments and the options."""
        return Fields(self, self.begin_line)

    @property
    def key(self) -> bytes:
        """The fields that say which problem it is, apart from its place within another solve."""
        return self.begin_line.partition(b"routine=")[2].partition(b" outer_solve=")[0]

    @property
    def library(self) -> str | None:
        """Which library answered: OURS, a file's name or "other". Release 1.1 did not say."""
        return self.arguments.get("library")

    @property
    def resumer(self) -> Fields | None:
        """The library of the last run that resumed it and added to it, if any did."""
        return self._fields(self.resumer_line)

    @property
    def outputs(self) -> Fields | None:
        """The outputs, if the solver returned."""
        return self._fields(self.end_line)

    @property
    def first_monitor(self) -> Fields | None:
        """What the monitor was given first, which for E05JBF includes the initial list."""
        return self._fields(self.first_monitor_line)

    @property
    def last_monitor(self) -> Fields | None:
        """What the monitor was given last."""
        return self._fields(self.last_monitor_line)

    def _fields(self, line: bytes | None) -> Fields | None:
        return None if line is None else Fields(self, line)

    def error(self, fault: str) -> RecordError:
        """Make the error for a line that has the right checksum, and yet makes no sense."""
        return RecordError(f"{self.path} is damaged: solve {self.id} {fault}")

    def calls(self) -> Iterator[Call]:
        """Read the calls of OBJFUN, in order."""
        prefix = b"%d " % self.id
        ends = [self.start, *chain(*self.gaps), self.stop]
        with self.path.open("rb") as file:
            for place, stop in zip(ends[::2], ends[1::2], strict=True):
                file.seek(place)
                while place < stop and (line := file.readline()):
                    if line.startswith(prefix) and line[len(prefix) : len(prefix) + 1].isdigit():
                        call = self._read_call(line)
                        if not self.rewinds or self._keeps(call.number, place):
                            yield call
                    place += len(line)

    def _keeps(self, call: int, place: int) -> bool:
        return all(call <= rewind.calls for rewind in self.rewinds if rewind.place > place)

    def keeps_within(self, call: int, place: int) -> bool:
        """Whether a solve that began at this place in the file, within this call, still counts."""
        return all(call <= rewind.within for rewind in self.rewinds if rewind.place > place)

    def _read_call(self, line: bytes) -> Call:
        words = line.split()
        try:
            f, *x = map(read_number if b"(" in line else float, words[2 : self.n + 3])
            inform = words[self.n + 3].removeprefix(b"inform=")
            return Call(int(words[1]), f, x, 0 if inform == b"#" else int(inform))
        except (ValueError, IndexError):
            raise self.error(f"has no valid call {words[1].decode(errors='replace')}") from None


@dataclass
class Record:
    """The solves in a file, in the order in which they began."""

    path: Path
    solves: list[Solve]
    #: "running", "finished" if the program exited, or "killed".
    state: str
    #: How many processes have added to it: one, and one more for each that resumed.
    runs: int

    @property
    def threaded(self) -> bool:
        """Whether the order of the solves may differ from run to run."""
        return any(solve.thread > 1 for solve in self.solves)

    @property
    def libraries(self) -> list[tuple[str | None, str | None]]:
        """The name and the version of each library that answered, as far as they are known."""
        first = [(s.library, s.arguments.get("version")) for s in self.solves]
        later = [(h.library, h.version) for s in self.solves if (h := s.handover)]
        last = [(r.get("library"), r.get("version")) for s in self.solves if (r := s.resumer)]
        return list(dict.fromkeys([*first, *later, *(pair for pair in last if pair[0])]))


def read(path: str | os.PathLike[str]) -> Record:
    """Check a record and list its solves. A job may be writing to it."""
    index = _Index(Path(path))
    try:
        with index.path.open("rb") as file:
            running = is_locked(file)
            index.read(file)
    except OSError as error:
        raise RecordError(f"{path} cannot be read: {error.strerror or error}") from None
    except ValueError as error:
        raise RecordError(f"{path} {error}") from None
    state = "finished" if index.exited else "running" if running else "killed"
    return Record(index.path, index.surviving_solves(), state, index.runs)


def is_locked(file: BinaryIO) -> bool:
    """Whether a process is recording in a file. Asking takes no lock, and so hinders none."""
    try:
        if hasattr(os, "lockf"):
            os.lockf(file.fileno(), os.F_TEST, 0)
    except OSError as error:
        return error.errno in (errno.EACCES, errno.EAGAIN)
    return False


class _Index:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.runs, self.exited = 0, False
        self._run_line, self._run_start = b"", 0
        self._solves: dict[int, Solve] = {}
        self._dropped: set[int] = set()

    def read(self, file: BinaryIO) -> None:
        if not read_signature(file, "record", 1):
            return
        place, line = file.tell(), 2
        try:
            for text, length in checked_lines(file):
                self._add(text, place, place + length)
                place, line = place + length, line + 1
        except JoinedFilesError:
            raise
        except (ValueError, KeyError):
            raise ValueError(
                f"is damaged at line {line}. To use what comes before that line, delete it and "
                "all that follow"
            ) from None

    def _add(self, text: bytes, start: int, stop: int) -> None:
        label, _, rest = text.partition(b" ")
        self.exited = label == b"exit"
        if self.exited or label == b"run":
            self.runs += label == b"run" and b" copy=" not in rest
            self._run_line, self._run_start = rest, start
            return
        event, _, fields = rest.partition(b" ")
        if event == b"begin":
            self._begin(Solve(self.path, int(label), fields, start, stop))
            return
        solve = self._solves[int(label)]
        is_resumed = solve.stop <= self._run_start
        if is_resumed:
            solve.resumer_line = self._run_line
            self._note_handover(solve, rest)
        if event == b"%d" % (solve.count + 1):
            if is_resumed:
                solve.gaps += ((solve.stop, start),)
            solve.count, solve.stop = solve.count + 1, stop
        elif event == b"monitor":
            solve.last_monitor_line = fields
            if fields.startswith(b"number=1 "):
                solve.first_monitor_line = fields
        elif event == b"end":
            solve.end_line = fields
        elif event == b"rewind":
            self._rewind(solve, Fields(solve, fields), start)
        elif event == b"drop":
            self._dropped.add(solve.id)
        else:
            raise ValueError

    def _begin(self, solve: Solve) -> None:
        arguments = solve.arguments
        solve.routine = arguments.get("routine") or ""
        solve.n, solve.thread = max(arguments.integer("n"), 0), arguments.integer("thread")
        if "outer_solve" in arguments:
            solve.outer = arguments.integer("outer_solve"), arguments.integer("outer_call")
        if solve.id in self._solves or solve.routine not in ("e04jcf", "e05jbf"):
            raise ValueError
        self._solves[solve.id] = solve

    def _note_handover(self, solve: Solve, line: bytes) -> None:
        """Note if the run that adds this line has another library than the one that began it."""
        run = Fields(solve, self._run_line)
        library = run.get("library")
        if library and not solve.handover and solve.library not in (library, None):
            is_whole = solve.end_line is not None and line == b"rewind calls=%d" % solve.count
            solve.handover = Handover(library, run.get("version"), solve.count, is_whole)

    def _rewind(self, solve: Solve, fields: Fields, place: int) -> None:
        kept = fields.integer("calls")
        if not 0 <= kept <= solve.count:
            raise ValueError
        within = fields.integer("within") if "within" in fields else kept
        solve.rewinds += (Rewind(place, kept, within),)
        solve.count, solve.end_line, solve.last_monitor_line = kept, None, None
        if (first := solve.first_monitor) and first.integer("calls") > kept:
            solve.first_monitor_line = None

    def surviving_solves(self) -> list[Solve]:
        """Leave out the solves that were dropped, and those within calls that no longer count."""
        surviving: dict[int, Solve] = {}
        for solve in self._solves.values():
            if solve.id not in self._dropped and _outer_call_counts(solve, surviving):
                surviving[solve.id] = solve
        return list(surviving.values())


def _outer_call_counts(solve: Solve, surviving: dict[int, Solve]) -> bool:
    if solve.outer is None:
        return True
    outer, call = surviving.get(solve.outer[0]), solve.outer[1]
    return outer is not None and outer.keeps_within(call, solve.start)
