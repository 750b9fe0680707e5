"""The digest of the plain data in `args`. Journals hold it, so it must never change."""

import datetime
import hashlib
import numbers
from array import array
from collections.abc import Iterable
from types import MappingProxyType, MemberDescriptorType
from typing import Any

import numpy as np

_DEEPEST = 40
_SHOWN_WHOLE = numbers.Number, str, range, slice, datetime.date, datetime.time, datetime.timedelta


def of_data(args: tuple[object, ...]) -> str:
    """Digest numbers, strings, dates, arrays, tables and containers. Other objects are alike."""
    return _Walk().digest(args).hex()[:16]


class _Walk:
    """Digests a value and all that it holds."""

    def __init__(self) -> None:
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
        digest = hashlib.sha256(b"\0".join([b"?"] if pieces is None else pieces)).digest()
        self._met[id(value)] = value, digest
        return digest

    def _each(self, values: Iterable[object]) -> list[bytes]:
        return [self.digest(value) for value in values]

    def _pieces(self, value: Any) -> list[bytes] | None:
        if isinstance(value, np.ndarray | np.generic):
            return self._array(value)
        if (parts := _parts_of_table(value)) is not None:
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
        return None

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


def _parts_of_table(value: Any) -> list[object] | None:
    """Take apart a sparse matrix, or a table or scalar of pandas or its like, importing neither."""
    kind = type(value)
    if hasattr(kind, "tocoo"):
        entries = value.tocoo(copy=True)
        entries.sum_duplicates()
        places = np.array([entries.row, entries.col], np.int64)
        return [value.shape, places, entries.data]
    if hasattr(kind, "iloc"):
        columns = [column for _, column in value.items()] if value.ndim == 2 else [value]
        return [*value.axes, *(column.to_numpy() for column in columns)]
    if hasattr(kind, "to_numpy"):
        return [value.to_numpy()]
    return (
        [repr(value)] if kind.__module__.startswith("pandas") and not _has_fields(value) else None
    )


def _has_fields(value: object) -> bool:
    return bool(getattr(value, "__dict__", None)) or any(
        isinstance(member, MemberDescriptorType) and hasattr(value, name)
        for kind in type(value).__mro__
        for name, member in vars(kind).items()
    )


def _is_plain(value: Any) -> bool:
    """Say whether a NumPy scalar has an exact equal among Python's own types."""
    return value.dtype.kind in "biufcSU" and value.dtype.char not in "gG"
