"""The preprocessor."""

from __future__ import annotations

from collections.abc import Iterable

from ._formula import Clauses, Formula, Prefix
from ._library import FALSE, TRUE, Result, numbers
from ._solver import Solver


class Simplified:
    """A formula with the truth value of the one that it was made from.

    truth is that value if simplification found it, and else None. The clauses are then none, or the empty one.
    """

    def __init__(self, solver: Solver, effort: str, timeout: float | None) -> None:
        self._handle = solver._handle
        self._outer_wins = next(iter(solver.prefix), ("e", []))[0] == "e"
        self.truth: bool | None = self._handle.run("simplify", timeout, effort.encode())
        self.prefix: list[tuple[str, list[int]]] = self._handle.blocks(Result.SIMPLIFIED_PREFIX)
        self.clauses: list[list[int]] = self._handle.lines(Result.SIMPLIFIED_CLAUSES)

    def extend(self, model: Iterable[int] | None = None, truth: bool | None = None) -> list[int] | None:
        """Turn a winning move for this formula into one for the original, or None if that player loses.

        Without truth, the verdict is the one that simplification found, or the win of the player whose move
        model is. A model of None says that the first player of this formula loses.
        """
        move = numbers(() if model is None else model)
        if truth is None:
            truth = self.truth
        if truth is None:
            truth = (self.prefix[0][0] == "e") == (model is not None)
        with self._handle:
            self._handle.call("extend", TRUE if truth else FALSE, move.tobytes(), len(move))
            return self._handle.get(Result.MOVE) or [] if truth == self._outer_wins else None


def simplify(
    prefix: Prefix | Formula = (),
    clauses: Clauses = (),
    *,
    effort: str | float = "default",
    timeout: float | None = None,
    memory: int = 0,
) -> Simplified:
    """Run the preprocessor on a formula, given as for Solver.

    effort is "fast", "default", "thorough", "unlimited" or a multiple of the default. At the timeout, the result
    is the formula reached so far.
    """
    return Simplified(Solver(prefix, clauses, memory=memory), str(effort), timeout)
