"""The digests of release 1.0, which must never change.

They are all that its journals have, and all that it checks in those of later releases.
"""

import functools
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, MethodType

import numpy as np

_DEEPEST = 12


def of_data(value: object) -> str:
    """Digest numbers, strings, arrays and containers of them. Other objects are all alike."""
    digest = hashlib.sha256()
    for piece in _pieces(value, (), set()):
        digest.update(piece + b"\0")
    return digest.hexdigest()[:16]


def unseen(value: object) -> set[str]:
    """Name the kinds of thing in a value that `of_data` cannot tell apart."""
    kinds: set[str] = set()
    for _ in _pieces(value, (), kinds):
        pass
    return kinds


def of_function(fun: object) -> str:
    """Name a function, and digest its code and the constants that are bound to it."""
    bound: list[object] = []
    while isinstance(fun, functools.partial):
        bound += fun.args, fun.keywords
        fun = fun.func
    if isinstance(fun, MethodType):
        fun = fun.__func__
    if isinstance(fun, FunctionType):
        bound += fun.__code__, fun.__defaults__, fun.__kwdefaults__
        for cell in fun.__closure__ or ():
            # A captured list or integer is more likely to be a log or a counter than a parameter.
            with suppress(ValueError):
                if isinstance(cell.cell_contents, float | tuple | np.ndarray):
                    bound.append(cell.cell_contents)
    return f"{getattr(fun, '__name__', type(fun).__name__)} {of_data(bound)}"


def _pieces(value: object, parents: tuple[int, ...], unseen: set[str]) -> Iterator[bytes]:
    if isinstance(value, np.ndarray | np.generic) and (value.ndim == 0 or value.dtype.hasobject):
        value = value.tolist()
    if value is None or isinstance(value, int | float | complex | str | bytes):
        yield ascii(value).encode()
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype.str}{value.shape}".encode()
        # Extended reals and records have padding, whose bytes are arbitrary.
        padded = value.dtype.char in "gGV"
        yield ascii(value.tolist()).encode() if padded else value.tobytes()
    elif isinstance(value, CodeType):
        yield value.co_code
        yield from _pieces((value.co_names, value.co_consts), parents, unseen)
    elif (
        isinstance(value, list | tuple | dict)
        and len(parents) < _DEEPEST
        and id(value) not in parents
    ):
        inside = (*parents, id(value))
        yield b"["
        if isinstance(value, dict):
            yield from sorted(b"\0".join(_pieces(item, inside, unseen)) for item in value.items())
        else:
            for item in value:
                yield from _pieces(item, inside, unseen)
        yield b"]"
    else:
        unseen.add(type(value).__name__)
        yield b"?"
