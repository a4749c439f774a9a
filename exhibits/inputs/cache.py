"""Reductions of record-level tables, remembered so that a later selection does not repeat them."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, Protocol

import numpy as np

from exhibits.inputs.table import Table
from exhibits.version import VERSION


class Cache(Protocol):
    """Where reductions are kept. Keys are hexadecimal, and values can be pickled."""

    def get(self, key: str) -> Any | None: ...

    def set(self, key: str, value: Any) -> None: ...


class MemoryCache:
    """The latest reductions of this process."""

    def __init__(self, size: int = 256) -> None:
        self._size = size
        self._items: OrderedDict[str, Any] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> Any | None:
        with self._lock:
            if key in self._items:
                self._items.move_to_end(key)
            return self._items.get(key)

    def set(self, key: str, value: Any) -> None:
        with self._lock:
            self._items[key] = value
            while len(self._items) > self._size:
                self._items.popitem(last=False)


def cache_key(function: Callable[..., Any], *arguments: Any) -> str:
    identity = (VERSION, function.__module__, function.__qualname__, _identity(arguments))
    return hashlib.sha256(repr(identity).encode()).hexdigest()


def _identity(argument: Any) -> Any:
    """A form of the argument whose ``repr`` is complete and the same in every process."""
    if isinstance(argument, Table):
        return ("table", argument.name, argument.digest)
    if isinstance(argument, np.ndarray):
        if argument.dtype.kind in "biuf":
            return (argument.dtype.str, argument.shape, hashlib.sha256(argument.tobytes()).hexdigest())
        return _identity(argument.tolist())
    if isinstance(argument, Mapping):
        return [(_identity(key), _identity(value)) for key, value in argument.items()]
    if isinstance(argument, list | tuple):
        return [_identity(item) for item in argument]
    if is_dataclass(argument):
        return [_identity(getattr(argument, field.name)) for field in fields(argument)]
    if argument is None or isinstance(argument, str | int | float | np.generic) or hasattr(argument, "isoformat"):
        return argument
    raise TypeError(f"A reduction takes tables and plain values, not {type(argument).__name__}.")
