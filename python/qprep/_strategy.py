"""The winner's functions."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._handle import Handle
from ._library import Text, c_name, c_path
from ._values import Values, group_words, name_of
from ._word import checked_integer


class Strategy:
    """How the winner answers: Skolem functions if truth is True, and else Herbrand functions.

    inputs names the loser's variables and words, and outputs names the winner's. A variable without
    a name is called by its number, as a string. A strategy stays valid when its solver changes or
    is deleted, and can be pickled.
    """

    def __init__(self, solver: Handle, truth: bool, widths: Mapping[str, int]) -> None:
        self._handle = Handle()
        self._handle.copy_strategy(solver)
        self._describe(truth, widths)

    def _describe(self, truth: bool, widths: Mapping[str, int]) -> None:
        self.truth = truth
        self._widths = widths
        self.inputs = group_words(self._handle.text("text", Text.STRATEGY_INPUTS).split(), widths)
        self.outputs = group_words(self._handle.text("text", Text.STRATEGY_OUTPUTS).split(), widths)

    def __getstate__(self) -> dict[str, Any]:
        functions = self._handle.text("text", Text.STRATEGY)
        return {"functions": functions, "truth": self.truth, "widths": self._widths}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._handle = Handle()
        self._handle.call("set_strategy", state["functions"].encode())
        self._describe(state["truth"], state["widths"])

    def __repr__(self) -> str:
        return f"<qprep.Strategy from {self.inputs} to {self.outputs}>"

    def __call__(
        self, values: Mapping[Any, int] | None = None, outputs: Iterable[Any] | None = None
    ) -> Values:
        """Return the winner's values, for the loser's values.

        A key is a variable, a word, or the name of either. A word's value is an integer. outputs
        selects the variables and words to return. If one of them depends on a variable that has no
        value, that is a ValueError.
        """
        given = " ".join(self._entry(key, value) for key, value in (values or {}).items())
        wanted = self.outputs if outputs is None else list(map(_checked_name, outputs))
        entries = self._handle.text("evaluate", c_name(given), c_name(" ".join(wanted))).split()
        result = Values()
        for name, entry in zip(wanted, entries, strict=True):
            is_literal = entry in (name, "-" + name)
            result[name] = entry == name if is_literal else int(entry.removeprefix(name + "="), 16)
        return result

    def _entry(self, key: object, value: int) -> str:
        """Return a value in the form that qprep_evaluate reads."""
        name = _checked_name(key)
        if name in self._widths:
            number = checked_integer(value, self._widths[name])
            if name in self.inputs or name in self.outputs:
                return f"{name}={number:#x}"
            # The strategy lacks the bits of the word that were assumed.
            bits = {f"{name}[{i}]": number >> i & 1 for i in range(self._widths[name])}
            return " ".join(self._entry(bit, bits[bit]) for bit in self.inputs if bit in bits)
        if value not in (True, False):
            raise TypeError(f"the value of {name} must be True or False, not {value!r}")
        return name if value else "-" + name

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a certificate for `qprep check`.

        It is binary AIGER if the path ends in .aig, and else text AIGER (.aag). A path that names
        another format, such as "f.v", is a ValueError.
        """
        self._handle.call("write_strategy", c_path(path))


def _checked_name(key: object) -> str:
    """Return a name that cannot be misread in a list of values."""
    name = name_of(key)
    if name.split() != [name] or name.startswith("-"):
        raise ValueError(f"the strategy has no variable {name!r}")
    return name
