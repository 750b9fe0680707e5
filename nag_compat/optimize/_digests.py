"""Digests that tell whether an objective or its arguments have changed, without calling it."""

import datetime
import hashlib
import numbers
from array import array
from collections.abc import Iterable
from types import (
    MappingProxyType,
)
from typing import Any

import numpy as np

from ._parts import Names, is_standard, parts_of_object, parts_of_table

_DEEPEST = 40
_SHOWN_WHOLE = numbers.Number, str, range, slice, datetime.date, datetime.time, datetime.timedelta


class Digests:
    """The digests of a problem, and the kinds of thing in `fun` and `args` that they miss.

    The parts are `data`, the plain values in `args`; `objects`, all that can be seen of `args`;
    and `code`, the same of `fun`.
    """

    def __init__(self, fun: object, args: tuple[object, ...]) -> None:
        names = Names()
        _Walk(names).digest((fun, args))  # only to learn what any of the code changes
        code, objects = _Walk(names), _Walk(names)
        parts = {"code": code.digest(fun), "objects": objects.digest(args)}
        parts["data"] = _Walk(None).digest(args)
        self.parts = {part: digest.hex()[:16] for part, digest in parts.items()}
        self.unseen = {
            # The locks, files and loggers that a function holds are its tools, not its data.
            "fun": {kind.__name__ for kind in code.unseen if not is_standard(kind)},
            "args": {kind.__name__ for kind in objects.unseen},
        }


class _Walk:
    """Digests a value and all that it holds. Without `names`, functions and objects are alike."""

    def __init__(self, names: Names | None) -> None:
        self._names = names
        self.unseen: set[type] = set()
        self._depth = 0
        # Holding each value keeps its id from passing to another.
        self._met: dict[int, tuple[object, bytes]] = {}

    def digest(self, value: Any) -> bytes:
        if isinstance(value, np.ndarray | np.generic) and value.ndim == 0 and _is_plain(value):
            value = value.item()
        if value is None or (isinstance(value, _SHOWN_WHOLE) and not isinstance(value, np.generic)):
            return ascii(value).encode()
        if id(value) in self._met:
            return self._met[id(value)][1]
        self._met[id(value)] = value, b"itself"
        self._depth += 1
        try:
            pieces = self._pieces(value) if self._depth < _DEEPEST else None
        except Exception:  # from an object that only looks like one of those known
            pieces = None
        self._depth -= 1
        if pieces is None:
            self.unseen.add(type(value))
        digest = hashlib.sha256(b"\0".join([b"?"] if pieces is None else pieces)).digest()
        self._met[id(value)] = value, digest
        return digest

    def _each(self, values: Iterable[object]) -> list[bytes]:
        return [self.digest(value) for value in values]

    def _pieces(self, value: Any) -> list[bytes] | None:
        if isinstance(value, np.ndarray | np.generic):
            return self._array(value)
        if (parts := parts_of_table(value)) is not None:
            return [b"table", *self._each(parts)]
        if isinstance(value, bytes | bytearray | memoryview | array):
            return [memoryview(value).format.encode(), bytes(value)]
        if isinstance(value, list | tuple):
            return [b"list", *self._each(value)]
        if isinstance(value, set | frozenset):
            return [b"set", *sorted(self._each(value))]
        if isinstance(value, dict | MappingProxyType):
            keys = sorted(value, key=self.digest)
            return [b"dict", *self._each(keys), *self._each(value[key] for key in keys)]
        if self._names is None or (parts := parts_of_object(value, self._names)) is None:
            return None
        return [type(value).__name__.encode(), *self._each(parts)]

    def _array(self, value: Any) -> list[bytes]:
        kind, pieces = value.dtype, [f"{value.dtype.str}{value.shape}".encode()]
        if isinstance(value, np.ma.MaskedArray):
            return self._each([np.ma.getmaskarray(value), value.compressed()])
        # Records and extended reals have padding, whose bytes are arbitrary.
        if kind.names:
            return pieces + self._each((name, value[name]) for name in kind.names)
        if kind.char in "gG":
            reals = np.ravel([value.real, value.imag])
            return pieces + [np.format_float_scientific(real).encode() for real in reals]
        return pieces + (self._each(value.flat) if kind.hasobject else [value.tobytes()])


def _is_plain(value: Any) -> bool:
    """Say whether a NumPy scalar has an exact equal among Python's own types."""
    return value.dtype.kind in "biufcSU" and value.dtype.char not in "gG"
