"""The incremental solver."""

from __future__ import annotations

import os
import time
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import cast

from ._formula import Clauses, Formula, Prefix, blocks_of
from ._library import Argument, Result, Text, numbers, path_of, whole
from ._model import Literal, Model
from ._strategy import Strategy


class Solver(Model):
    """A formula that can grow, and be asked many questions.

    prefix lists blocks such as ("e", [1, 2]) and ("a", [3]), outermost first. A variable in no block is
    existential and outermost. A formula object of PySAT or pyqbf may stand for prefix or clauses, or be
    given as bootstrap_with. threads=0 uses all cores, and memory is a soft limit in bytes.

    A timeout is in seconds; None and 0 are no limit.
    """

    def __init__(
        self,
        prefix: Prefix | Formula = (),
        clauses: Clauses = (),
        *,
        bootstrap_with: Clauses | None = None,
        threads: int = 1,
        memory: float = 0,
    ) -> None:
        super().__init__(threads, memory)
        self._status: bool | None = None
        self._listings = 0
        if hasattr(prefix, "clauses"):
            self._append([], cast(Formula, prefix))
            prefix = ()
        self._append(blocks_of(prefix), clauses)
        if bootstrap_with is not None:
            self._append([], bootstrap_with)
        self._handle.warn(2)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], *, threads: int = 1, memory: float = 0) -> Solver:
        """Read any format that the program does, plain or compressed. A fault in the file is a ValueError."""
        if not Path(path).is_fifo():
            open(path, "rb").close()  # for the usual exceptions
        solver = cls(threads=threads, memory=memory)
        solver._handle.call("read", path_of(path))
        solver._handle.warn(2)
        return solver

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    @contextmanager
    def _assuming(self, literals: list[int]) -> Iterator[None]:
        with self._handle:
            try:
                for literal in literals:
                    self._handle.call("assume", literal)
                yield
            finally:
                self._handle.call("assume", 0)

    def _ask(self, name: str, literals: list[int], timeout: float | None, *arguments: Argument) -> bool | None:
        with self._assuming(literals):
            return self._handle.run(name, timeout, *arguments)

    def solve(self, assumptions: Iterable[Literal] = (), timeout: float | None = None) -> bool | None:
        """Decide the formula with the assumed variables, of any block, replaced by their values.

        An assumed gate must hold as a requirement does. The result is None if a limit or an interruption comes first.
        """
        with self._handle:
            assumed = self._literals(assumptions)
            self._status, self._assumed = self._ask("solve", assumed, timeout), assumed
            return self._status

    def value(self, variable: Literal) -> bool | None:
        """Return the value of a variable, or of its negation, in the move of get_model; or None if there is no move."""
        literal = self._literals([variable])[0]
        with self._handle:
            value = self._handle.value(literal)
            if value == 0 and self.get_model() is not None:
                raise ValueError("the winning move has no such variable; get_strategy gives the later moves")
        return None if value == 0 else value == literal

    def get_strategy(self, timeout: float | None = None) -> Strategy | None:
        """Return the winner's functions under the assumptions of the last solve, starting with the move of get_model.

        The result is None if a limit comes first. A false DQBF has no strategy, which is a ValueError.
        """
        with self._handle:
            truth = self._ask("find_strategy", self._assumed + (self.get_model() or []), timeout)
            return None if truth is None else Strategy(self._handle, truth)

    def explain(self, assumptions: Iterable[Literal] | None = None, timeout: float | None = None) -> list[str] | None:
        """Return the names of requirements that cannot hold together, with all that has no name; None if all can.

        The assumptions are those of the last solve, unless others are given. No name can be dropped, unless a warning
        says that a limit cut the search short. A limit before any verdict is a TimeoutError.
        """
        with self._handle:
            truth = self._ask("explain", self._assumed if assumptions is None else self._literals(assumptions), timeout)
            if truth is None:
                raise TimeoutError("a limit or an interruption came before the verdict")
            self._handle.warn(2)
            return None if truth else [name for name in self._handle.text("text", Text.EXPLANATION).split("\n") if name]

    def minimize(
        self,
        literals: Iterable[Literal],
        weights: Iterable[int] | None = None,
        assumptions: Iterable[Literal] = (),
        timeout: float | None = None,
        on_better: Callable[[int], object] | None = None,
    ) -> int | None:
        """Return the least total weight of true literals in a winning first move, or None if no move wins.

        value and get_model then give that move. on_better is told the best total as it improves. A limit is a
        TimeoutError, after which they give the best move so far.
        """
        return self._optimize(literals, weights, assumptions, timeout, on_better, maximize=False)

    def maximize(
        self,
        literals: Iterable[Literal],
        weights: Iterable[int] | None = None,
        assumptions: Iterable[Literal] = (),
        timeout: float | None = None,
        on_better: Callable[[int], object] | None = None,
    ) -> int | None:
        """Return the greatest total, as minimize does the least."""
        return self._optimize(literals, weights, assumptions, timeout, on_better, maximize=True)

    def _optimize(
        self,
        literals: Iterable[Literal],
        weights: Iterable[int] | None,
        assumptions: Iterable[Literal],
        timeout: float | None,
        on_better: Callable[[int], object] | None,
        maximize: bool,
    ) -> int | None:
        lits, told = numbers(self._literals(literals)), set[int]()
        given = [1] * len(lits) if weights is None else list(weights)
        if len(given) != len(lits) or any(
            isinstance(w, (bool, float)) or whole(w, "the weight", 64) < 1 for w in given
        ):
            raise ValueError("each literal needs one weight, a positive integer")

        def poll() -> None:
            cost = self._handle.cost()
            if on_better is not None and cost is not None and cost not in told:
                told.add(cost)
                on_better(cost)

        assumed = self._literals(assumptions)
        with self._assuming(assumed):
            arguments = lits.tobytes(), array("q", given).tobytes(), len(lits), maximize
            self._status, self._assumed = self._handle.run("optimize", timeout, *arguments, poll=poll), assumed
            poll()
            if self._status is None:
                raise TimeoutError(f"a limit or an interruption came first; the best total is {self._handle.cost()}")
            return self._handle.cost()

    def interrupt(self) -> None:
        """Stop the call that another thread is making."""
        self._handle.interrupt()

    def get_status(self) -> bool | None:
        """Return the result of the last solve."""
        return self._status

    def get_model(self) -> list[int] | None:
        """Return the winning move of the last solve, or None.

        That is the first block with a variable that was not assumed, if its player wins, with the block's
        assumptions. Otherwise it is the outermost block, if that was assumed whole and its player wins.
        """
        return self._handle.get(Result.MOVE)

    def get_core(self) -> list[int] | None:
        """Return assumptions of the last solve that already lose, or None.

        There are such if all were in one player's outermost block, and that player lost.
        """
        return self._handle.get(Result.CORE)

    def _list(self, assumptions: Iterable[Literal], project: Iterable[Literal] | None) -> int:
        only = None if project is None else numbers(self._literals(project))
        with self._assuming(self._literals(assumptions)):
            self._handle.call("list", None if only is None else only.tobytes(), len(only or ()))
        self._listings += 1
        return self._listings

    def enum_cubes(
        self,
        assumptions: Iterable[Literal] = (),
        project: Iterable[Literal] | None = None,
        timeout: float | None = None,
    ) -> Iterator[list[int]]:
        """Yield the winning moves of the first block with a variable that is not assumed, as cubes.

        A variable that a cube leaves out may have either value, and no move is in two cubes. With project, only
        these variables count. The timeout is for the whole listing, and raises TimeoutError. A change of the
        formula or another listing ends this one with a RuntimeError.
        """
        end = time.monotonic() + timeout if timeout else None
        with self._handle:
            self._handle.set_timeout(timeout)
            listing = self._list(assumptions, project)
        while True:
            with self._handle:
                if listing != self._listings:
                    raise RuntimeError("another listing has begun on this solver")
                found = self._handle.run("next", None if end is None else max(end - time.monotonic(), 1e-9))
                cube = self._handle.get(Result.CUBE)
            if found is None:
                raise TimeoutError("a limit or an interruption cut the listing short")
            if cube is None:
                return
            yield cube

    def enum_models(
        self,
        assumptions: Iterable[Literal] = (),
        project: Iterable[Literal] | None = None,
        timeout: float | None = None,
    ) -> Iterator[list[int]]:
        """Yield each move of enum_cubes as a total assignment of its block, or of project."""
        assumed = self._literals(assumptions)
        listed: set[int] | None = None
        for cube in self.enum_cubes(assumed, project, timeout):
            if listed is None:
                listed = set(self._handle.get(Result.LISTED) or [])
                if project is None:
                    blocks = [block for quantifier, block in self.prefix if quantifier != "d"]
                    own = [block for block in blocks if not listed.isdisjoint(block)] if listed else blocks[:1]
                    listed.update({v for block in own for v in block}.intersection(map(abs, assumed)))
            fixed = {abs(literal): (literal,) for literal in assumed + cube}
            yield from map(list, product(*(fixed.get(v, (-v, v)) for v in sorted(listed))))

    def count_models(
        self,
        assumptions: Iterable[Literal] = (),
        project: Iterable[Literal] | None = None,
        timeout: float | None = None,
    ) -> int:
        """Return the number of moves that enum_models would yield. The timeout raises TimeoutError."""
        with self._handle:
            self._handle.set_timeout(timeout)
            self._list(assumptions, project)
            if self._handle.run("skip", timeout) is None:
                raise TimeoutError("a limit or an interruption cut the count short")
            return int(self._handle.text("count", 16), 16)
