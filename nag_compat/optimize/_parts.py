"""Taking tables, functions and other objects apart, into what decides their behaviour."""

import dis
import functools
import itertools
import sys
from array import array
from collections import deque
from enum import Enum
from pathlib import PurePath
from types import (
    BuiltinFunctionType,
    CodeType,
    FunctionType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any

import numpy as np

_NAMED = type, ModuleType, BuiltinFunctionType, np.ufunc
_CHANGERS = {"add", "append", "appendleft", "clear", "extend", "insert", "pop", "setdefault"}
_CHANGERS |= {"popleft", "update"}


class Names:
    """The names that some code uses, and those that it changes: its counters, logs and caches."""

    def __init__(self) -> None:
        self.used = {"__call__"}
        self._assigned: set[str] = set()
        self._renewed: set[str] = set()  # assigned from their own old values
        self._filled: set[str] = set()

    def read(self, code: CodeType) -> None:
        """Take in a function. A line that sets an item counts as filling all that it names."""
        self.used.update(code.co_names)
        instructions = list(dis.get_instructions(code))
        starts = dict(dis.findlinestarts(code))
        on_line: list[str] = []
        for previous, step in itertools.pairwise(instructions[:1] + instructions):
            if step.offset in starts:
                on_line = []
            if step.opname in ("LOAD_DEREF", "LOAD_ATTR"):
                on_line.append(step.argval)
            if step.opname in ("STORE_SUBSCR", "STORE_SLICE"):
                self._filled.update(on_line)
            elif step.opname in ("LOAD_ATTR", "LOAD_METHOD") and step.argval in _CHANGERS:
                self._filled.add(str(previous.argval))
            elif step.opname == "STORE_ATTR" or (
                step.opname == "STORE_DEREF" and step.argval in code.co_freevars
            ):
                (self._renewed if step.argval in on_line else self._assigned).add(step.argval)
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                self.read(constant)

    def parameters(self, values: dict[str, object]) -> dict[str, object]:
        """Drop the values that the code changes."""
        fillable = list, dict, set, deque, array, bytearray, np.ndarray
        return {
            name: value
            for name, value in values.items()
            if name not in self._assigned
            # A number that is renewed is a tally. An array is more often just copied or converted.
            and not (name in self._renewed and not isinstance(value, np.ndarray))
            and not (name in self._filled and isinstance(value, fillable))
        }


def is_standard(kind: type) -> bool:
    """Say whether a class is from Python's own library."""
    return kind.__module__.partition(".")[0] in sys.stdlib_module_names


def parts_of_table(value: Any) -> list[object] | None:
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
    return [repr(value)] if kind.__module__.startswith("pandas") and not _fields(value) else None


def parts_of_object(value: Any, names: Names) -> list[object] | None:
    """Return what decides how a function or another object behaves, or None if that is hidden."""
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, value.co_consts]
    if isinstance(value, FunctionType):
        names.read(value.__code__)
        state = names.parameters(_captured(value) | vars(value))
        return [value.__code__, value.__defaults__, value.__kwdefaults__, state]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, _NAMED):
        return [value.__name__]
    if isinstance(value, Enum | PurePath | np.dtype):
        return [str(value)]
    if isinstance(value, deque):
        return list(value)
    for name in "py_func", "pyfunc":  # in Numba's and NumPy's wrappers, which change with use
        if isinstance(getattr(value, name, None), FunctionType):
            return [getattr(value, name)]
    if is_standard(type(value)) and not isinstance(value, SimpleNamespace):
        return [value.__wrapped__] if hasattr(value, "__wrapped__") else None
    members, fields = _members(type(value), names), _fields(value)
    if not members and not fields:
        return None
    cached = {name for name in fields if _is_cached(getattr(type(value), name, None))}
    return [members, names.parameters({k: v for k, v in fields.items() if k not in cached})]


def _is_cached(member: object) -> bool:
    return isinstance(member, functools.cached_property)


def _captured(function: FunctionType) -> dict[str, object]:
    captured = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            captured[name] = cell.cell_contents
        except ValueError:  # not yet assigned
            continue
    return captured


def _fields(value: object) -> dict[str, object]:
    slots = (
        name
        for kind in type(value).__mro__
        for name, member in vars(kind).items()
        if isinstance(member, MemberDescriptorType) and hasattr(value, name)
    )
    return {name: getattr(value, name) for name in slots} | getattr(value, "__dict__", {})


def _members(kind: type, names: Names) -> dict[str, object]:
    """Return the methods and constants of a class that the code reaches, reading those too."""
    waiting = [
        (f"{depth} {name}", name, member)
        for depth, base in enumerate(kind.__mro__)
        if not is_standard(base)
        for name, member in vars(base).items()
        if name == "__call__" or not name.startswith("__")
        if not isinstance(member, MemberDescriptorType)
    ]
    members: dict[str, object] = {}
    while reached := [item for item in waiting if item[1] in names.used and item[0] not in members]:
        for key, _, member in reached:
            for holder in "fget", "func", "__func__":  # properties, static and class methods
                member = getattr(member, holder, member)
            if isinstance(member, FunctionType):
                names.read(member.__code__)
            members[key] = member
    kept = names.parameters({name: member for key, name, member in waiting if key in members})
    return {key: members[key] for key, name, _ in waiting if key in members and name in kept}
