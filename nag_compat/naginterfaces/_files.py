"""Python's file objects in the place of Fortran's units."""

import itertools
import re
from collections.abc import Iterable
from numbers import Integral
from typing import IO, Any, TypeGuard
from weakref import WeakValueDictionary

from .._routines.arguments import describe
from ._errors import NagTypeError

# Units are unique in the process, so that one serves without the manager that gave it, and far
# above those that a program would choose for X04ACF.
_new_units = itertools.count(1_000_000)
_files: WeakValueDictionary[int, IO[Any]] = WeakValueDictionary()

_FIRST_WORD = re.compile(r"[\s\ufeff=]*([^\s=*]*)")


class FileObjManager:
    """Give file objects unit numbers, and say where the functions print.

    Parameters
    ----------
    fileobjs : file object or iterable of them, optional
        Files to register at once.
    locus_in_output : bool, optional
        Whether each printed line starts with the name of the function.
    """

    def __init__(
        self, fileobjs: IO[Any] | Iterable[IO[Any]] | None = None, locus_in_output: bool = True
    ) -> None:
        self.locus_in_output = locus_in_output
        self._registered: dict[int, tuple[int, IO[Any]]] = {}
        self._advisory: IO[Any] | None = None
        for fileobj in [fileobjs] if _is_file(fileobjs) else fileobjs or ():
            self.register(fileobj)

    def register(self, fileobj: IO[Any]) -> None:
        """Give a unit number to a file.

        Parameters
        ----------
        fileobj : file object
            The manager keeps it, and never closes it.
        """
        self.unit_from_fileobj(fileobj)

    def register_to_advunit(self, fileobj: IO[Any]) -> None:
        """Send the echo of options to a file, and not to ``sys.stdout``.

        Parameters
        ----------
        fileobj : file object
            Open for writing.
        """
        self.register(fileobj)
        self._advisory = fileobj

    def register_to_errunit(self, fileobj: IO[Any]) -> None:
        """Register a file for error messages. It gets none, since they are all in exceptions.

        Parameters
        ----------
        fileobj : file object
            Open for writing.
        """
        self.register(fileobj)

    def unit_from_fileobj(self, fileobj: IO[Any]) -> int:
        """Return a file's unit number, and register the file if it has none.

        Parameters
        ----------
        fileobj : file object
            In text or binary mode.

        Returns
        -------
        int
            The unit, for `glopt.bnd_mcs_optset_file`. It holds while the file object lives.
        """
        if not _is_file(fileobj):
            raise NagTypeError(f"fileobj must be a file object, not {describe(fileobj)}")
        if id(fileobj) not in self._registered:
            unit = next(_new_units)
            _files[unit] = fileobj
            self._registered[id(fileobj)] = unit, fileobj
        return self._registered[id(fileobj)][0]

    def _advise(self, locus: str, record: str) -> None:
        """Print one record for the function of that name."""
        line = f"{locus}:{record}\n" if self.locus_in_output else f"{record}\n"
        if self._advisory is None:
            print(line, end="")
            return
        try:
            self._advisory.write(line)
        except TypeError:  # binary mode
            self._advisory.write(line.encode())
        self._advisory.flush()


def _is_file(value: object) -> TypeGuard[IO[Any]]:
    return hasattr(value, "readline") or hasattr(value, "write")


def file_on_unit(unit: object) -> IO[Any] | None:
    """Return the file to which a manager gave this unit, if one did."""
    return _files.get(int(unit)) if isinstance(unit, Integral) else None


def read_options_block(file: IO[Any]) -> bytes:
    """Read no further than the End that follows a Begin, so that the rest is left to the script."""
    block = bytearray()
    awaited = ["begin", "end"]
    while awaited and (line := file.readline()):
        data = line.encode(errors="replace") if isinstance(line, str) else line
        block += data
        word = _FIRST_WORD.match(data.decode(errors="replace"))
        if word and word[1].lower() == awaited[0]:
            del awaited[0]
    return bytes(block)
