"""The methods of a solver that ask about the formula."""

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
from ._library import Result, Text, c_array, c_integer, c_literals, c_path
from ._model import Literal, Model
from ._strategy import Strategy

# The timeout for a call whose deadline has passed. 0 would mean no limit.
_NO_TIME_LEFT = 1e-9


class Solver(Model):
    """An incremental solver: its formula can grow between queries.

    prefix lists blocks such as ("e", [1, 2]) and ("a", [3]), outermost first. A variable in no
    block is existential and outermost. A formula object of PySAT or pyqbf may be given as prefix,
    as clauses or as bootstrap_with. threads=0 uses all cores. memory is a soft limit in bytes.

    A move is an assignment of one quantifier block. A timeout is in seconds; None and 0 are no
    limit.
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
        # The library keeps one listing at a time. This count tells an iterator that it is outdated.
        self._listings_started = 0
        if hasattr(prefix, "clauses"):
            self._append([], cast(Formula, prefix))
            prefix = ()
        self._append(blocks_of(prefix), clauses)
        if bootstrap_with is not None:
            self._append([], bootstrap_with)
        self._handle.warn()

    @classmethod
    def from_file(
        cls, path: str | os.PathLike[str], *, threads: int = 1, memory: float = 0
    ) -> Solver:
        """Read a formula in any format that qprep reads, plain or compressed.

        A fault in the file is a ValueError. The named gates of which a circuit's output is the
        conjunction become requirements for explain.
        """
        if not Path(path).is_fifo():
            open(path, "rb").close()  # raises FileNotFoundError or PermissionError as usual
        solver = cls(threads=threads, memory=memory)
        solver._handle.call("read", c_path(path))
        solver._handle.warn()
        return solver

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    @contextmanager
    def _assuming(self, literals: list[int]) -> Iterator[None]:
        """Lock the solver, and assume the literals for the query in the with block."""
        with self._handle:
            try:
                for literal in literals:
                    self._handle.call("assume", literal)
                yield
            finally:
                self._handle.call("assume", 0)

    def solve(
        self, assumptions: Iterable[Literal] = (), timeout: float | None = None
    ) -> bool | None:
        """Return the formula's truth value, or None if a limit or an interruption comes first.

        An assumed variable, of any block, is replaced by its value. An assumed gate must hold as a
        requirement must.
        """
        with self._handle:
            assumed = self._literals(assumptions)
            with self._assuming(assumed):
                self._status = self._handle.run("solve", timeout)
            self._assumed = assumed
            return self._status

    def interrupt(self) -> None:
        """Stop the call that another thread is making."""
        self._handle.interrupt()

    def get_status(self) -> bool | None:
        """Return the result of the last solve."""
        return self._status

    def get_model(self) -> list[int] | None:
        """Return the winning move of the last solve, or None.

        The move assigns the first block that has a variable that was not assumed, if that block's
        player wins. It includes the assumed variables of the block. Otherwise the move is the
        outermost block, if that was assumed whole and its player wins.
        """
        return self._handle.get(Result.MOVE)

    def value(self, variable: Literal) -> bool | None:
        """Return a literal's value in the move of get_model, or None if there is no move."""
        literal = self._literal(variable)
        with self._handle:
            true_literal = self._handle.value(literal)
            if true_literal != 0:
                return true_literal == literal
            if self.get_model() is None:
                return None
        raise ValueError("the winning move has no such variable; get_strategy gives later moves")

    def get_core(self) -> list[int] | None:
        """Return a subset of the last solve's assumptions that already loses, or None.

        There is a core if all assumptions were in one player's outermost block, and that player
        lost.
        """
        return self._handle.get(Result.CORE)

    def get_strategy(self, timeout: float | None = None) -> Strategy | None:
        """Return the winner's functions, or None if a limit comes first.

        The strategy holds under the assumptions of the last solve, and starts with the move of
        get_model. A false DQBF has no strategy, which is a ValueError.
        """
        with self._handle:
            with self._assuming(self._assumed + (self.get_model() or [])):
                truth = self._handle.run("find_strategy", timeout)
            return None if truth is None else Strategy(self._handle, truth)

    def explain(
        self, assumptions: Iterable[Literal] | None = None, timeout: float | None = None
    ) -> list[str] | None:
        """Return the names of requirements that cannot hold together, or None for a true formula.

        Clauses and requirements without a name always hold. No name can be dropped from the list,
        unless a warning says that a limit cut the search short. A limit before the verdict is a
        TimeoutError. By default the assumptions are those of the last solve.
        """
        with self._handle:
            assumed = self._assumed if assumptions is None else self._literals(assumptions)
            with self._assuming(assumed):
                truth = self._handle.run("explain", timeout)
            if truth is None:
                raise TimeoutError("a limit or an interruption came before the verdict")
            self._handle.warn()
            if truth:
                return None
            names = self._handle.text("text", Text.EXPLANATION)
            return names.split("\n") if names else []

    def minimize(
        self,
        literals: Iterable[Literal],
        weights: Iterable[int] | None = None,
        assumptions: Iterable[Literal] = (),
        timeout: float | None = None,
        on_better: Callable[[int], object] | None = None,
    ) -> int | None:
        """Return the least total weight of true literals in a winning move, or None if none wins.

        value and get_model then give that move. on_better is called with the best total as it
        improves. A limit is a TimeoutError, after which value and get_model give the best move
        found so far.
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
        """Return the greatest total weight. In all else this is like minimize."""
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
        terms = c_literals(self._literals(literals))
        objective = (terms.tobytes(), _c_weights(weights, len(terms)), len(terms), maximize)
        reported: set[int] = set()

        def report_cost() -> None:
            cost = self._handle.cost()
            if on_better is not None and cost is not None and cost not in reported:
                reported.add(cost)
                on_better(cost)

        assumed = self._literals(assumptions)
        with self._assuming(assumed):
            self._status = self._handle.run("optimize", timeout, *objective, poll=report_cost)
            self._assumed = assumed
            report_cost()
            best = self._handle.cost()
            if self._status is None:
                raise TimeoutError(
                    f"a limit or an interruption came first; the best total is {best}"
                )
            return best

    def _start_listing(
        self, assumptions: Iterable[Literal], project: Iterable[Literal] | None
    ) -> None:
        projection = None if project is None else c_literals(self._literals(project))
        with self._assuming(self._literals(assumptions)):
            self._handle.call("list", *c_array(projection))
        self._listings_started += 1

    def enum_cubes(
        self,
        assumptions: Iterable[Literal] = (),
        project: Iterable[Literal] | None = None,
        timeout: float | None = None,
    ) -> Iterator[list[int]]:
        """Yield, as cubes, the winning moves of the first block that is not assumed whole.

        A variable that a cube leaves out may have either value, and no move is in two cubes. With
        project, the moves are projected on the given variables. The timeout is for the whole
        listing, and raises TimeoutError. A change of the formula, or the start of another listing,
        ends this listing with a RuntimeError.
        """
        deadline = time.monotonic() + timeout if timeout else None
        with self._handle:
            self._handle.set_timeout(timeout)  # refuses a negative timeout
            self._start_listing(assumptions, project)
            this_listing = self._listings_started
        while True:
            with self._handle:
                if this_listing != self._listings_started:
                    raise RuntimeError("another listing has begun on this solver")
                found = self._handle.run("next", _seconds_until(deadline))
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
        variables: list[int] | None = None
        for cube in self.enum_cubes(assumed, project, timeout):
            if variables is None:
                variables = self._listed_variables(assumed if project is None else [])
            fixed = {abs(literal): (literal,) for literal in assumed + cube}
            choices = [fixed.get(v, (-v, v)) for v in variables]
            yield from map(list, product(*choices))

    def _listed_variables(self, assumed: list[int]) -> list[int]:
        """Return the variables of the current listing, and the assumed variables of their block."""
        listed = set(self._handle.get(Result.LISTED) or [])
        blocks = [block for quantifier, block in self.prefix if quantifier != "d"]
        # If the listing has no variable, the outermost block was assumed whole.
        listed_blocks = [b for b in blocks if not listed.isdisjoint(b)] if listed else blocks[:1]
        in_blocks = {v for block in listed_blocks for v in block}
        return sorted(listed | in_blocks.intersection(map(abs, assumed)))

    def count_models(
        self,
        assumptions: Iterable[Literal] = (),
        project: Iterable[Literal] | None = None,
        timeout: float | None = None,
    ) -> int:
        """Return the number of moves that enum_models would yield. A limit is a TimeoutError."""
        with self._handle:
            self._handle.set_timeout(timeout)  # refuses a negative timeout
            self._start_listing(assumptions, project)
            if self._handle.run("skip", timeout) is None:
                raise TimeoutError("a limit or an interruption cut the count short")
            # Python limits the length of decimal numbers that it reads, but not of hexadecimal.
            return int(self._handle.text("count", 16), 16)


def _seconds_until(deadline: float | None) -> float | None:
    if deadline is None:
        return None
    return max(deadline - time.monotonic(), _NO_TIME_LEFT)


def _c_weights(weights: Iterable[int] | None, count: int) -> bytes:
    """Return the weights of count literals as a C array. The default weight is 1."""
    given = [1] * count if weights is None else list(weights)
    if len(given) != count or not all(map(_is_weight, given)):
        raise ValueError("each literal needs one weight, a positive integer")
    return array("q", given).tobytes()


def _is_weight(weight: int) -> bool:
    return not isinstance(weight, (bool, float)) and c_integer(weight, "the weight", bits=64) >= 1
