"""One solver of the C library: its calls, its errors as exceptions, and Ctrl-C."""

from __future__ import annotations

import ctypes
import threading
import warnings
import weakref
from array import array
from collections.abc import Callable, Iterable
from typing import Any

from ._library import Code, Gate, Result, c_array, is_forked, library

Argument = int | float | bytes | None

# Every other error code becomes a RuntimeError.
_EXCEPTIONS: dict[int, type[Exception]] = {
    Code.BAD_ARGUMENT: ValueError,
    Code.BAD_FILE: ValueError,
    Code.IO_ERROR: OSError,
}

_TRUTHS: dict[int, bool] = {Code.TRUE: True, Code.FALSE: False}

# A long call returns to Python after this many seconds, so that signal handlers can run.
_PATIENCE = 0.02


def _release(pointer: int) -> None:
    if not is_forked():
        library().qprep_release(pointer)


class Handle:
    """One qprep_solver. A with block holds its lock, so that threads take turns.

    The methods take the name of a C function without "qprep_", and its arguments after the solver.
    """

    def __init__(self) -> None:
        self._pointer: int = library().qprep_init()
        self._finalizer = weakref.finalize(self, _release, self._pointer)
        self._lock = threading.RLock()
        # New gates are collected here, and passed on together before the next call. A C call for
        # each gate would take most of the time of building a model.
        self._pending_gates = array("i")
        # The number that the next gate will get, or None if the library must be asked for it.
        self._next_gate: int | None = None
        self.call("set_patience", _PATIENCE)

    def __enter__(self) -> Handle:
        library()  # raises after a fork, when the lock might be held by a thread that is gone
        self._lock.acquire()
        return self

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def __reduce__(self) -> str:
        raise TypeError("a solver cannot be copied or pickled")

    def close(self) -> None:
        """Stop a running call, and release the solver."""
        if self._finalizer.alive and not is_forked():
            self.interrupt()
            with self:
                self._finalizer()

    def interrupt(self) -> None:
        """Stop a running call. This does not take the lock."""
        if self._finalizer.alive:
            library().qprep_interrupt(self._pointer)

    def _last_error(self) -> Exception:
        exception = _EXCEPTIONS.get(library().qprep_error_code(self._pointer), RuntimeError)
        return exception(library().qprep_error(self._pointer).decode(errors="replace"))

    def _prepare(self) -> int:
        """Pass on the pending gates, and return the solver's pointer."""
        if not self._finalizer.alive:
            raise ValueError("the solver was deleted")
        self._next_gate = None
        if self._pending_gates:
            gates = self._pending_gates
            self._pending_gates = array("i")
            if library().qprep_add_gates(self._pointer, *c_array(gates)) == 0:
                raise self._last_error()
        return self._pointer

    def _invoke(self, name: str, *arguments: object) -> Any:
        """Call a C function, without checking its result. The caller holds the lock."""
        return getattr(library(), "qprep_" + name)(self._prepare(), *arguments)

    def call(self, name: str, *arguments: object) -> int:
        """Call a function that returns a negative code on failure."""
        with self:
            code: int = self._invoke(name, *arguments)
            if code < 0:
                raise self._last_error()
            return code

    def literal(self, name: str, *arguments: Argument) -> int:
        """Call a function that returns a literal, or 0 on failure."""
        with self:
            literal: int = self._invoke(name, *arguments)
            if literal == 0:
                raise self._last_error()
            return literal

    def text(self, name: str, *arguments: Argument) -> str:
        """Call a function that returns a string, or NULL on failure."""
        with self:
            text: bytes | None = self._invoke(name, *arguments)
            if text is None:
                raise self._last_error()
            return text.decode(errors="surrogateescape")

    def run(
        self,
        name: str,
        timeout: float | None,
        *arguments: Argument,
        poll: Callable[[], None] = lambda: None,
    ) -> bool | None:
        """Make a long call, and return its truth value, or None if a limit came first.

        poll is called regularly meanwhile. An exception from poll or from a signal handler stops
        the call.
        """
        with self:
            self.set_timeout(timeout)
            try:
                code = self.call(name, *arguments)
                while code == Code.RUNNING:
                    poll()
                    code = self.call("wait")
            except BaseException:
                self._abandon_long_call()
                raise
            return _TRUTHS.get(code)

    def _abandon_long_call(self) -> None:
        self.interrupt()
        while self._finalizer.alive and library().qprep_wait(self._pointer) == Code.RUNNING:
            pass

    def set_timeout(self, timeout: float | None) -> None:
        """Limit the following long calls. None and 0 are no limit."""
        self.call("set_timeout", float(timeout or 0))

    def gate(self, kind: Gate, inputs: Iterable[int]) -> int:
        """Return the literal of a new gate. The inputs must be literals that the solver has."""
        with self._lock:
            number = self._next_gate
            if number is None:
                number = self.literal("add_gates", None, 0)
            self._pending_gates.extend((kind, *inputs, 0))
            self._next_gate = number - 1
            return number

    def warn(self) -> None:
        """Issue the library's warnings. They point at the line that called this method's caller."""
        while warning := self.text("warning"):
            warnings.warn(warning, stacklevel=3)

    def copy_strategy(self, source: Handle) -> None:
        """Take a copy of the strategy that another solver has found."""
        with source:
            self.call("copy_strategy", source._prepare())

    def value(self, literal: int) -> int:
        """Return the literal or its negation, whichever holds in the winning move, or 0."""
        with self:
            return int(self._invoke("val", literal))

    def has(self, what: Result) -> bool:
        """Tell whether the solver has an array result."""
        return bool(self.call("get", what, None, None))

    def best(self) -> tuple[int, int] | tuple[None, None]:
        """Return the cost of the best move so far, and a bound that no move betters.

        This also works during an optimisation.
        """
        bound = ctypes.c_int64()
        cost = ctypes.c_int64()
        found = library().qprep_best(self._pointer, ctypes.byref(cost), ctypes.byref(bound))
        return (cost.value, bound.value) if found == 1 else (None, None)

    def get(self, what: Result) -> list[int] | None:
        """Return an array result, or None if the solver has no such result."""
        start = ctypes.POINTER(ctypes.c_int32)()
        size = ctypes.c_size_t()
        with self:
            found = self.call("get", what, ctypes.byref(start), ctypes.byref(size))
            return list(start[: size.value]) if found else None

    def lines(self, what: Result) -> list[list[int]]:
        """Return an array result, split into its lines that each end in 0."""
        lines = []
        line: list[int] = []
        for number in self.get(what) or []:
            if number == 0:
                lines.append(line)
                line = []
            else:
                line.append(number)
        return lines

    def blocks(self, what: Result) -> list[tuple[str, list[int]]]:
        """Return a prefix as pairs of a quantifier and its variables."""
        return [(chr(line[0]), line[1:]) for line in self.lines(what)]
