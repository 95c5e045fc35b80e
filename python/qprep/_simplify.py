"""The preprocessor."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import Any

from ._formula import Clauses, Formula, Prefix
from ._handle import Handle
from ._library import Code, Result, Text, c_array, c_literals, c_name
from ._solver import Solver


class Simplified:
    """A simplified formula, which has the same truth value as the original. It can be pickled.

    truth       the truth value if the preprocessor found it, and else None
    prefix      the blocks, as Solver takes them
    clauses     the clauses: none if truth is True, and the empty clause if truth is False
    stats       the report that `qprep --stats` writes; the following attributes are parts of it
    stopped     why the run ended: "fixpoint", "decided", "budget", "timeout", "memory" or "signal"
    decided_by  the technique that found the truth value, or None
    fixed       the assignments in order, such as {"literal": 3, "by": "fl-abs", ...}
    removed     the other variables that are gone, such as
                {"variable": 5, "how": "substituted", "by": "equiv"}
    """

    def __init__(self, handle: Handle, truth: bool | None) -> None:
        self.truth = truth
        self.prefix: list[tuple[str, list[int]]] = handle.blocks(Result.SIMPLIFIED_PREFIX)
        self.clauses: list[list[int]] = handle.lines(Result.SIMPLIFIED_CLAUSES)
        self.stats: dict[str, Any] = json.loads(handle.text("text", Text.STATISTICS))
        self.fixed: list[dict[str, Any]] = self.stats["fixed"]
        self._map = handle.text("text", Text.MAP)

    @property
    def stopped(self) -> str:
        """Why the run ended."""
        reason: str = self.stats["stopped"]
        return reason

    @property
    def decided_by(self) -> str | None:
        """The technique that found the truth value, or None."""
        technique: str | None = self.stats["decided_by"]
        return technique

    @property
    def removed(self) -> list[dict[str, Any]]:
        """The fate of each original variable that is neither fixed nor in the prefix."""
        fates: list[dict[str, Any]] = self.stats["removed"]
        return fates

    def extend(
        self, model: Iterable[int] | None = None, truth: bool | None = None
    ) -> list[int] | None:
        """Turn a winning move for this formula into a winning move for the original.

        The result is None if the original's first player loses. truth is this formula's truth
        value. If it is not given and the preprocessor did not find it, a model means that this
        formula's first player wins, and None means that this player loses.
        """
        move = c_literals(() if model is None else model)
        if truth is None:
            truth = self.truth
        if truth is None:
            first_player_wins = model is not None
            truth = first_player_wins == self._first_player_is_existential()
        with Handle() as handle:
            handle.call("set_map", self._map.encode(errors="surrogateescape"))
            handle.call("extend", Code.TRUE if truth else Code.FALSE, *c_array(move))
            return handle.get(Result.MOVE)

    def _first_player_is_existential(self) -> bool:
        # In a DQBF only the existential player has a move.
        is_dqbf = self.prefix[-1][0] == "d"
        return is_dqbf or self.prefix[0][0] == "e"


def _technique_list(names: str | Iterable[str] | None) -> bytes | None:
    if names is None:
        return None
    return c_name(names if isinstance(names, str) else ",".join(names))


def simplify(
    prefix: Prefix | Formula | Solver | str | os.PathLike[str] = (),
    clauses: Clauses = (),
    *,
    effort: str | float = "default",
    timeout: float | None = None,
    memory: float = 0,
    only: str | Iterable[str] | None = None,
    skip: str | Iterable[str] | None = None,
    keep_outer: bool = False,
) -> Simplified:
    """Run the preprocessor on a file, on a solver's formula, or on a prefix and clauses.

    effort is "fast", "default", "thorough", "unlimited" or a multiple of the default. only, skip
    and keep_outer work as on the command line. At the timeout, the result is the formula reached
    so far. For a solver, its own threads and memory limit apply.
    """
    if isinstance(prefix, (Solver, str, os.PathLike)) and clauses != ():
        raise TypeError("a file or a solver has its own clauses")
    if isinstance(prefix, Solver):
        solver = prefix
    elif isinstance(prefix, (str, os.PathLike)):
        solver = Solver.from_file(prefix, memory=memory)
    else:
        solver = Solver(prefix, clauses, memory=memory)
    with solver._handle as handle:
        handle.call(
            "set_techniques", _technique_list(only), _technique_list(skip), bool(keep_outer)
        )
        truth = handle.run("simplify", timeout, c_name(str(effort)))
        return Simplified(handle, truth)
