"""The C library: its functions, its errors, and calls that Ctrl-C can stop."""

from __future__ import annotations

import ctypes
import operator
import os
import threading
import warnings
import weakref
from array import array
from collections.abc import Callable, Iterable
from ctypes import POINTER, c_char_p, c_double, c_int, c_int32, c_int64, c_size_t, c_void_p
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Union

RUNNING, TRUE, FALSE = 1, 10, 20
TRUTHS = {TRUE: True, FALSE: False}
_ERRORS: dict[int, type[Exception]] = {-1: ValueError, -3: ValueError, -4: OSError}
# Seconds after which a long call comes back to Python, so that signal handlers run.
_PATIENCE = 0.02

Argument = Union[int, float, bytes, None]


class Result(IntEnum):
    """The kinds of array that qprep_get returns."""

    MOVE = 0
    CORE = 1
    CUBE = 2
    LISTED = 3
    PREFIX = 4
    SIMPLIFIED_PREFIX = 5
    SIMPLIFIED_CLAUSES = 6


class Text(IntEnum):
    """The kinds of text that qprep_text returns."""

    STATISTICS = 0
    MAP = 1
    EXPLANATION = 2
    STRATEGY_INPUTS = 3
    STRATEGY_OUTPUTS = 4


@cache
def _load() -> tuple[ctypes.CDLL, int]:
    """Return the library, and the process that loaded it."""
    library = ctypes.CDLL(str(Path(__file__).with_name("libqprep.dll" if os.name == "nt" else "libqprep.so")))
    numbers = [c_char_p, c_size_t]
    arguments: dict[str, list[type]] = {
        "release error warning push pop interrupt wait solve next skip explain cost find_strategy": [],
        "read write lookup simplify set_map write_strategy": [c_char_p],
        "add_block add_variables extend at_least": [c_int, *numbers],
        "add_gates list": [*numbers],
        "add_formula": [*numbers, *numbers],
        "declare": [c_int, c_char_p, *numbers],
        "require": [c_int32, c_char_p],
        "optimize": [c_char_p, *numbers, c_int],
        "evaluate": [c_char_p, c_char_p],
        "copy_strategy": [c_void_p],
        "set_techniques": [c_char_p, c_char_p, c_int],
        "assume val name count text": [c_int32],
        "set_timeout set_patience": [c_double],
        "set_resources": [c_int, c_int64],
        "get": [c_int, POINTER(POINTER(c_int32)), POINTER(c_size_t)],
    }
    for names, types in arguments.items():
        for name in names.split():
            function = getattr(library, "qprep_" + name)
            function.argtypes = [c_void_p, *types]
            function.restype = c_char_p if name in ("error", "warning", "name", "count", "text", "evaluate") else c_int
    library.qprep_cost.restype = c_int64
    library.qprep_init.restype = c_void_p
    return library, os.getpid()


def _library() -> ctypes.CDLL:
    library, loader = _load()
    if loader != os.getpid():
        raise RuntimeError('qprep does not work after a fork; start processes with "spawn" or "forkserver"')
    return library


def _release(pointer: int) -> None:
    library, loader = _load()
    if loader == os.getpid():
        library.qprep_release(pointer)


def numbers(values: Iterable[int]) -> array[int]:
    """Return literals or variables as 32-bit numbers."""
    try:
        result = array("i", list(values))
    except OverflowError:
        raise ValueError("variables go up to 2**31 - 1") from None
    if 0 in result or -(2**31) in result:
        raise ValueError("variables count from 1 to 2**31 - 1")
    return result


def whole(number: float, what: str, bits: int = 32) -> int:
    """Return a number that a C integer of that size holds as it is."""
    result = int(number) if isinstance(number, float) and number.is_integer() else operator.index(number)  # type: ignore[arg-type]
    if not -(2 ** (bits - 1)) <= result < 2 ** (bits - 1):
        raise ValueError(f"{what} {result} is out of range")
    return result


def encoded(text: str) -> bytes:
    """Return a name as a C string."""
    if not isinstance(text, str):
        raise TypeError(f"a name must be a string, not {text!r}")
    if "\0" in text or "\n" in text:
        raise ValueError(f"{text!r} cannot be a name")
    return text.encode(errors="surrogateescape")


def path_of(path: str | os.PathLike[str]) -> bytes:
    """Return a path as a C string."""
    if b"\0" in os.fsencode(path):
        raise ValueError("a path cannot have a zero byte")
    return os.fsencode(path)


class Handle:
    """One qprep_solver. Threads take turns on it through its lock."""

    def __init__(self) -> None:
        self._pointer: int = _library().qprep_init()
        self._finalizer = weakref.finalize(self, _release, self._pointer)
        self._lock = threading.RLock()
        # Gates wait here until the next call, since a call for each would take longer than all the rest.
        self._gates = array("i")
        self._next_gate = 0
        self.call("set_patience", _PATIENCE)

    def __enter__(self) -> Handle:
        _library()
        self._lock.acquire()
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def __reduce__(self) -> str:
        raise TypeError("a solver cannot be copied or pickled")

    def close(self) -> None:
        if self._finalizer.alive and _load()[1] == os.getpid():
            self.interrupt()
            with self:
                self._finalizer()

    def interrupt(self) -> None:
        if self._finalizer.alive:
            _library().qprep_interrupt(self._pointer)

    def _open(self) -> int:
        if not self._finalizer.alive:
            raise ValueError("the solver was deleted")
        if self._gates:
            gates, self._gates = self._gates, array("i")
            self._check(_library().qprep_add_gates(self._pointer, gates.tobytes(), len(gates)))
        self._next_gate = 0
        return self._pointer

    def _check(self, code: int) -> int:
        if code < 0:
            raise _ERRORS.get(code, RuntimeError)(_library().qprep_error(self._pointer).decode(errors="replace"))
        return code

    def call(self, name: str, *arguments: Argument) -> int:
        with self:
            return self._check(getattr(_library(), "qprep_" + name)(self._open(), *arguments))

    def gate(self, kind: int, inputs: Iterable[int]) -> int:
        """Return the literal of a new gate over literals that the solver has."""
        with self._lock:
            number = self._next_gate or self.call("add_gates", None, 0)
            self._gates.extend((kind, *inputs, 0))
            self._next_gate = number - 1
            return number

    def warn(self, depth: int) -> None:
        """Pass on the library's warnings, as those of the caller that many calls up."""
        while warning := self.text("warning"):
            warnings.warn(warning, stacklevel=depth + 1)

    def copy_strategy(self, other: Handle) -> None:
        with other:
            self.call("copy_strategy", other._open())

    def value(self, literal: int) -> int:
        with self:
            return int(_library().qprep_val(self._open(), literal))

    def cost(self) -> int | None:
        cost: int = _library().qprep_cost(self._pointer)
        return None if cost < 0 else cost

    def text(self, name: str, *arguments: Argument) -> str:
        with self:
            text: bytes | None = getattr(_library(), "qprep_" + name)(self._open(), *arguments)
            self._check(-1 if text is None else 0)
            return (text or b"").decode(errors="surrogateescape")

    def run(
        self, name: str, timeout: float | None, *arguments: Argument, poll: Callable[[], None] = lambda: None
    ) -> bool | None:
        """Make a long call, and poll while it runs. An exception from that or a signal handler stops it."""
        with self:
            self.set_timeout(timeout)
            try:
                code = self.call(name, *arguments)
                while code == RUNNING:
                    poll()
                    code = self.call("wait")
            except BaseException:
                self.interrupt()
                while self._finalizer.alive and _library().qprep_wait(self._pointer) == RUNNING:
                    pass
                raise
            return TRUTHS.get(code)

    def set_timeout(self, timeout: float | None) -> None:
        self.call("set_timeout", float(timeout or 0))

    def get(self, what: Result) -> list[int] | None:
        start, size = POINTER(c_int32)(), c_size_t()
        with self:
            found = self._check(_library().qprep_get(self._open(), what, ctypes.byref(start), ctypes.byref(size)))
            return list(start[: size.value]) if found else None

    def lines(self, what: Result) -> list[list[int]]:
        """Return a result whose parts each end in 0."""
        lines: list[list[int]] = [[]]
        for number in self.get(what) or []:
            if number:
                lines[-1].append(number)
            else:
                lines.append([])
        return lines[:-1]

    def blocks(self, what: Result) -> list[tuple[str, list[int]]]:
        return [(chr(line[0]), line[1:]) for line in self.lines(what)]
