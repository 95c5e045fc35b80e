"""The winner's functions."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping

from ._library import Handle, Text, encoded, path_of


class Strategy:
    """How the winner answers: Skolem functions if truth is True, and else Herbrand functions.

    inputs names the loser's variables and outputs the winner's; a variable without a name goes by its number, as a
    string. A strategy stays valid when its solver changes or is deleted.
    """

    def __init__(self, solver: Handle, truth: bool) -> None:
        self._handle = Handle()
        self._handle.copy_strategy(solver)
        self.truth = truth
        self.inputs = self._handle.text("text", Text.STRATEGY_INPUTS).split()
        self.outputs = self._handle.text("text", Text.STRATEGY_OUTPUTS).split()

    def __call__(
        self, values: Mapping[str, bool] | None = None, outputs: Iterable[str] | None = None
    ) -> dict[str, bool]:
        """Return the winner's values by name, or just the named outputs. A missing input is a ValueError."""
        given = [("" if _truth(value) else "-") + _word(name) for name, value in (values or {}).items()]
        wanted = None if outputs is None else encoded(" ".join(map(_word, outputs)))
        words = self._handle.text("evaluate", encoded(" ".join(given)), wanted).split()
        return {word.removeprefix("-"): not word.startswith("-") for word in words}

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a certificate for `qprep check`: binary AIGER if the name ends in .aig, and else text."""
        self._handle.call("write_strategy", path_of(path))


def _word(name: str) -> str:
    word = str(name)
    if word.split() != [word] or word.startswith("-"):
        raise ValueError(f"the strategy has no variable {name!r}")
    return word


def _truth(value: bool) -> bool:
    if value not in (True, False):
        raise TypeError(f"a value must be True or False, not {value!r}")
    return value
