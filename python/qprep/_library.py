"""The C library: its functions, its errors, and calls that Ctrl-C can stop."""

from __future__ import annotations

import ctypes
import os
import threading
import weakref
from array import array
from collections.abc import Iterable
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


@cache
def _load() -> tuple[ctypes.CDLL, int]:
    """Return the library, and the process that loaded it."""
    library = ctypes.CDLL(str(Path(__file__).with_name("libqprep.dll" if os.name == "nt" else "libqprep.so")))
    numbers = [c_char_p, c_size_t]
    arguments: dict[str, list[type]] = {
        "release error push pop interrupt wait solve next skip": [],
        "read lookup simplify": [c_char_p],
        "add_block add_variables extend": [c_int, *numbers],
        "add_clauses list": [*numbers],
        "assume name count": [c_int32],
        "set_timeout set_patience": [c_double],
        "set_resources": [c_int, c_int64],
        "get": [c_int, POINTER(POINTER(c_int32)), POINTER(c_size_t)],
    }
    for names, types in arguments.items():
        for name in names.split():
            function = getattr(library, "qprep_" + name)
            function.argtypes = [c_void_p, *types]
            function.restype = c_char_p if name in ("error", "name", "count") else c_int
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


class Handle:
    """One qprep_solver. Threads take turns on it through its lock."""

    def __init__(self) -> None:
        self._pointer: int = _library().qprep_init()
        self._finalizer = weakref.finalize(self, _release, self._pointer)
        self._lock = threading.RLock()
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
        return self._pointer

    def _check(self, code: int) -> int:
        if code < 0:
            raise _ERRORS.get(code, RuntimeError)(_library().qprep_error(self._pointer).decode(errors="replace"))
        return code

    def call(self, name: str, *arguments: Argument) -> int:
        with self:
            return self._check(getattr(_library(), "qprep_" + name)(self._open(), *arguments))

    def text(self, name: str, number: int) -> str:
        with self:
            text: bytes | None = getattr(_library(), "qprep_" + name)(self._open(), number)
            self._check(-1 if text is None else 0)
            return (text or b"").decode(errors="surrogateescape")

    def run(self, name: str, timeout: float | None, *arguments: Argument) -> bool | None:
        """Make a long call. An exception from a signal handler stops it, and is passed on."""
        with self:
            self.set_timeout(timeout)
            try:
                code = self.call(name, *arguments)
                while code == RUNNING:
                    code = self.call("wait")
            except BaseException:
                self.interrupt()
                while self._finalizer.alive and _library().qprep_wait(self._pointer) == RUNNING:
                    pass
                raise
            return TRUTHS.get(code)

    def set_timeout(self, timeout: float | None) -> None:
        # To the library zero is no limit.
        self.call("set_timeout", 0.0 if timeout is None else float(timeout) or 1e-9)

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
