"""The winner's functions."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping

from ._handle import Handle
from ._library import Text, c_name, c_path


class Strategy:
    """How the winner answers: Skolem functions if truth is True, and else Herbrand functions.

    inputs names the loser's variables, and outputs names the winner's. A variable without a name is
    called by its number, as a string. A strategy stays valid when its solver changes or is deleted.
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
        """Return the winner's values by name, for the loser's values.

        outputs selects the variables to return. If one of them depends on a variable that has no
        value, that is a ValueError.
        """
        given = " ".join(_signed_name(name, value) for name, value in (values or {}).items())
        wanted = None if outputs is None else c_name(" ".join(map(_checked_name, outputs)))
        literals = self._handle.text("evaluate", c_name(given), wanted).split()
        return {literal.removeprefix("-"): not literal.startswith("-") for literal in literals}

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a certificate for `qprep check`.

        It is binary AIGER if the path ends in .aig, and else text AIGER (.aag). A path that names
        another format, such as "f.v", is a ValueError.
        """
        self._handle.call("write_strategy", c_path(path))


def _checked_name(name: str) -> str:
    """Return a name that cannot be misread in a list of literals."""
    text = str(name)
    if text.split() != [text] or text.startswith("-"):
        raise ValueError(f"the strategy has no variable {name!r}")
    return text


def _signed_name(name: str, value: bool) -> str:
    if value not in (True, False):
        raise TypeError(f"a value must be True or False, not {value!r}")
    sign = "" if value else "-"
    return sign + _checked_name(name)
