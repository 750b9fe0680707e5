"""The digest of `args` in release 1.0, which is all that its journals have. It must not change."""

import hashlib
from collections.abc import Iterator
from types import CodeType

import numpy as np

_DEEPEST = 12


def of_data(value: object) -> str:
    """Digest numbers, strings, arrays and containers of them. Other objects are all alike."""
    digest = hashlib.sha256()
    for piece in _pieces(value, ()):
        digest.update(piece + b"\0")
    return digest.hexdigest()[:16]


def _pieces(value: object, parents: tuple[int, ...]) -> Iterator[bytes]:
    if isinstance(value, np.ndarray | np.generic) and (value.ndim == 0 or value.dtype.hasobject):
        value = value.tolist()
    if value is None or isinstance(value, int | float | complex | str | bytes):
        yield ascii(value).encode()
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype.str}{value.shape}".encode()
        # Extended reals and records have padding, whose bytes are arbitrary.
        padded = value.dtype.char in "gGV"
        yield ascii(value.tolist()).encode() if padded else value.tobytes()
    elif isinstance(value, CodeType):  # a compiled formula that is given as data
        yield value.co_code
        yield from _pieces((value.co_names, value.co_consts), parents)
    elif (
        isinstance(value, list | tuple | dict)
        and len(parents) < _DEEPEST
        and id(value) not in parents
    ):
        inside = (*parents, id(value))
        yield b"["
        if isinstance(value, dict):
            yield from sorted(b"\0".join(_pieces(item, inside)) for item in value.items())
        else:
            for item in value:
                yield from _pieces(item, inside)
        yield b"]"
    else:
        yield b"?"
