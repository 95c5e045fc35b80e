"""The preprocessor."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import Any

from ._formula import Clauses, Formula, Prefix
from ._library import FALSE, TRUE, Handle, Result, Text, encoded, numbers
from ._solver import Solver


class Simplified:
    """A formula with the truth value of the one that it was made from. It can be pickled.

    truth is that value if simplification found it, and else None. The clauses are then none, or the empty one.
    stats is what `qprep --stats` writes, and fixed its list of assignments.
    """

    def __init__(self, solver: Solver, truth: bool | None) -> None:
        handle = solver._handle
        self.truth = truth
        self.prefix: list[tuple[str, list[int]]] = handle.blocks(Result.SIMPLIFIED_PREFIX)
        self.clauses: list[list[int]] = handle.lines(Result.SIMPLIFIED_CLAUSES)
        self.stats: dict[str, Any] = json.loads(handle.text("text", Text.STATISTICS))
        self.fixed: list[dict[str, Any]] = self.stats["fixed"]
        self._map = handle.text("text", Text.MAP)

    def extend(self, model: Iterable[int] | None = None, truth: bool | None = None) -> list[int] | None:
        """Turn a winning move for this formula into one for the original, or None if that player loses.

        Without truth, the verdict is the one that simplification found, or the win of the player whose move
        model is. A model of None says that the first player of this formula loses.
        """
        move = numbers(() if model is None else model)
        if truth is None:
            truth = self.truth
        if truth is None:
            truth = (self.prefix[0][0] == "e" or self.prefix[-1][0] == "d") == (model is not None)
        with Handle() as handle:
            handle.call("set_map", self._map.encode(errors="surrogateescape"))
            handle.call("extend", TRUE if truth else FALSE, move.tobytes(), len(move))
            return handle.get(Result.MOVE)


def _list(names: str | Iterable[str] | None) -> bytes | None:
    return None if names is None else encoded(names if isinstance(names, str) else ",".join(names))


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
    """Run the preprocessor on a file, on the formula of a solver, or on one that is given as for Solver.

    effort is "fast", "default", "thorough", "unlimited" or a multiple of the default. only, skip and keep_outer are as
    on the command line. At the timeout, the result is the formula reached so far. A solver keeps its own memory limit.
    """
    if isinstance(prefix, (Solver, str, os.PathLike)):
        if clauses != ():
            raise TypeError("a file or a solver has its own clauses")
        solver = prefix if isinstance(prefix, Solver) else Solver.from_file(prefix, memory=memory)
    else:
        solver = Solver(prefix, clauses, memory=memory)
    with solver._handle as handle:
        handle.call("set_techniques", _list(only), _list(skip), bool(keep_outer))
        return Simplified(solver, handle.run("simplify", timeout, encoded(str(effort))))
