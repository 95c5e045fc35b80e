"""The declarations of qprep.h for ctypes, and the conversion of arguments to C types."""

from __future__ import annotations

import ctypes
import operator
import os
from array import array
from collections.abc import Iterable
from ctypes import POINTER, c_char_p, c_double, c_int, c_int32, c_int64, c_size_t, c_void_p
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any


class Code(IntEnum):
    """The codes that the C functions return."""

    RUNNING = 1
    TRUE = 10
    FALSE = 20
    BAD_ARGUMENT = -1
    BAD_STATE = -2
    BAD_FILE = -3
    IO_ERROR = -4


class Gate(IntEnum):
    """The kinds of gate."""

    AND = ord("&")
    OR = ord("|")
    XOR = ord("^")
    ITE = ord("?")


class Result(IntEnum):
    """The kinds of array that qprep_get returns."""

    MOVE = 0
    CORE = 1
    CUBE = 2
    LISTED = 3
    PREFIX = 4
    SIMPLIFIED_PREFIX = 5
    SIMPLIFIED_CLAUSES = 6
    COUNTEREXAMPLE = 7


class Text(IntEnum):
    """The kinds of text that qprep_text returns."""

    STATISTICS = 0
    MAP = 1
    EXPLANATION = 2
    STRATEGY_INPUTS = 3
    STRATEGY_OUTPUTS = 4
    STRATEGY = 5
    SCRIPT_WORDS = 6


# An array is passed as its bytes and its number of elements.
_ARRAY = (c_char_p, c_size_t)

# For each function: the result type, and then the types of the arguments after the solver.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "add_elimination": (c_int32,),
    "add_formula": (c_int, *_ARRAY, *_ARRAY),
    "add_gates": (c_int32, *_ARRAY),
    "add_variables": (c_int, c_int, *_ARRAY),
    "apply": (c_int32, c_char_p, *_ARRAY),
    "assume": (c_int, c_int32),
    "at_least_weighted": (c_int32, c_int64, c_char_p, c_char_p, c_size_t),
    "best": (c_int, POINTER(c_int64), POINTER(c_int64)),
    "bit": (c_int32, c_int32, c_int),
    "constant": (c_int32, c_char_p, c_int),
    "copy_strategy": (c_int, c_void_p),
    "count": (c_char_p, c_int),
    "declare": (c_int32, c_int, c_char_p, *_ARRAY),
    "declare_words": (c_int32, c_int, c_char_p, c_int, *_ARRAY),
    "eliminate": (c_int, *_ARRAY),
    "error": (c_char_p,),
    "error_code": (c_int,),
    "evaluate": (c_char_p, c_char_p, c_char_p),
    "explain": (c_int,),
    "extend": (c_int, c_int, *_ARRAY),
    "find_counterexample": (c_int,),
    "find_strategy": (c_int,),
    "get": (c_int, c_int, POINTER(POINTER(c_int32)), POINTER(c_size_t)),
    "interrupt": (c_int,),
    "list": (c_int, *_ARRAY),
    "lookup": (c_int32, c_char_p),
    "lookup_word": (c_int32, c_char_p),
    "name": (c_char_p, c_int32),
    "next": (c_int,),
    "optimize": (c_int, c_char_p, c_char_p, c_size_t, c_int),
    "pop": (c_int,),
    "push": (c_int,),
    "read": (c_int, c_char_p),
    "release": (None,),
    "require": (c_int, c_int32, c_char_p),
    "set_map": (c_int, c_char_p),
    "set_patience": (c_int, c_double),
    "set_resources": (c_int, c_int, c_int64),
    "set_strategy": (c_int, c_char_p),
    "set_techniques": (c_int, c_char_p, c_char_p, c_int),
    "set_timeout": (c_int, c_double),
    "simplify": (c_int, c_char_p),
    "skip": (c_int,),
    "solve": (c_int,),
    "text": (c_char_p, c_int),
    "val": (c_int32, c_int32),
    "wait": (c_int,),
    "warning": (c_char_p,),
    "width": (c_int, c_int32),
    "word_of": (c_int32, *_ARRAY),
    "word_value": (c_char_p, c_int32, c_int),
    "write": (c_int, c_char_p),
    "write_elimination": (c_int, c_char_p),
    "write_strategy": (c_int, c_char_p),
}


@cache
def _load() -> tuple[ctypes.CDLL, int]:
    """Return the C library, and the id of the process that loaded it."""
    file_name = "libqprep.dll" if os.name == "nt" else "libqprep.so"
    loaded = ctypes.CDLL(str(Path(__file__).with_name(file_name)))
    loaded.qprep_init.restype = c_void_p
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(loaded, "qprep_" + name)
        function.restype = result
        function.argtypes = [c_void_p, *arguments]
    return loaded, os.getpid()


def is_forked() -> bool:
    """Tell whether an ancestor loaded the library. This process then lacks Go's threads."""
    _, loader = _load()
    return loader != os.getpid()


def library() -> ctypes.CDLL:
    """Return the C library."""
    if is_forked():
        raise RuntimeError(
            'qprep does not work after a fork; start processes with "spawn" or "forkserver"'
        )
    loaded, _ = _load()
    return loaded


def c_literals(values: Iterable[int]) -> array[int]:
    """Return literals or variables as 32-bit numbers."""
    try:
        result = array("i", list(values))
    except OverflowError:
        raise ValueError("variables go up to 2**31 - 1") from None
    if 0 in result or -(2**31) in result:
        raise ValueError("variables count from 1 to 2**31 - 1")
    return result


def c_array(values: array[int] | None) -> tuple[bytes | None, int]:
    """Return the two arguments by which an array is passed. None becomes NULL."""
    if values is None:
        return None, 0
    return values.tobytes(), len(values)


def c_integer(number: float, what: str, bits: int = 32) -> int:
    """Return a whole number that fits a signed C integer. what names the number in the error."""
    if isinstance(number, float) and number.is_integer():
        number = int(number)
    result = operator.index(number)  # type: ignore[arg-type]
    if not -(2 ** (bits - 1)) <= result < 2 ** (bits - 1):
        raise ValueError(f"{what} {result} is out of range")
    return result


def checked_weights(weights: Iterable[int] | None, count: int) -> list[int]:
    """Return the weights of count terms. The default weight is 1."""
    given = [1] * count if weights is None else list(weights)
    if len(given) != count or any(isinstance(weight, (bool, float)) for weight in given):
        raise ValueError("each term needs one weight, an integer")
    return list(map(operator.index, given))


def c_weights(weights: Iterable[int]) -> bytes:
    """Return weights as a C array."""
    return array("q", (c_integer(weight, "the weight", bits=64) for weight in weights)).tobytes()


def c_name(text: str) -> bytes:
    """Return one line of text as a C string."""
    if not isinstance(text, str):
        raise TypeError(f"a name must be a string, not {text!r}")
    if "\0" in text or "\n" in text:
        raise ValueError(f"{text!r} cannot be a name")
    return text.encode(errors="surrogateescape")


def c_path(path: str | os.PathLike[str]) -> bytes:
    """Return a path as a C string."""
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("a path cannot have a zero byte")
    return encoded
