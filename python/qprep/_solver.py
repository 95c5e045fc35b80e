"""The methods of a solver that ask about the formula."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any, cast, overload

from ._expression import Expression, all_of
from ._formula import Clauses, Formula, Prefix, blocks_of
from ._library import Result, Text, c_array, c_literals, c_path, c_weights
from ._model import Literal, Model
from ._objective import WIDEST, Objective, digits_of, weighted_bits
from ._strategy import Strategy
from ._values import Values
from ._word import Word, checked_integer, number_of

# Literals, or a mapping from variables and words to their values.
Assumptions = Iterable[Literal] | Mapping[Any, int]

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
        conjunction become requirements for explain. The bit-vector constants of an SMT-LIB script
        become words, which solver[name] returns.
        """
        if not Path(path).is_fifo():
            open(path, "rb").close()  # raises FileNotFoundError or PermissionError as usual
        solver = cls(threads=threads, memory=memory)
        solver._handle.call("read", c_path(path))
        for name in solver._handle.text("text", Text.SCRIPT_WORDS).split():
            solver.word(name)
        solver._handle.warn()
        return solver

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def _assumed_literals(self, assumptions: Assumptions) -> list[int]:
        if not isinstance(assumptions, Mapping):
            return self._literals(assumptions)
        literals = []
        for key, value in assumptions.items():
            item = self._words[key] if self._is_word(key) else key
            bits = self._variables([item])
            number = checked_integer(value, len(bits))
            literals += [bit if number >> i & 1 else -bit for i, bit in enumerate(bits)]
        return literals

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

    def solve(self, assumptions: Assumptions = (), timeout: float | None = None) -> bool | None:
        """Return the formula's truth value, or None if a limit or an interruption comes first.

        An assumed variable, of any block, is replaced by its value. An assumed gate must hold as a
        requirement must. The assumptions may also be a mapping such as {x: 5, "ready": True}, which
        assumes all bits of the word x.
        """
        with self._handle:
            assumed = self._assumed_literals(assumptions)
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

    @overload
    def value(self, item: Literal) -> bool | None: ...
    @overload
    def value(self, item: Word) -> int | None: ...
    @overload
    def value(self, item: list[Any] | tuple[Any, ...]) -> list[Any] | None: ...
    def value(self, item: Literal | Word | Iterable[Any]) -> int | list[Any] | None:
        """Return the value of an expression, a word or a list in the move of get_model.

        Assumed variables have their assumed values. A variable of a later block has no value, which
        is a ValueError. Without a move the result is None, except after a false solve under
        assumptions: universal variables, and gates, then have their values in get_counterexample.
        """
        with self._handle:
            if self._is_word(item):
                item = self._words[cast(str, item)]
            if isinstance(item, Iterable) and not isinstance(item, (str, Word)):
                values = [self.value(member) for member in item]
                return None if None in values else values
            if not isinstance(item, Word):
                item = self._literal(item)
            if not self._handle.has(Result.MOVE) and not self._is_shown_by_counterexample(item):
                return None
            return self._number_in(item) if isinstance(item, Word) else self._truth_of(item)

    def _truth_of(self, literal: int) -> bool:
        true_literal = self._handle.value(literal)
        if true_literal == 0:
            raise ValueError(
                "the winning move lacks a variable that the value needs; "
                "get_strategy gives later moves"
            )
        return true_literal == literal

    def _number_in(self, word: Word) -> int:
        value = int(self._handle.text("word_value", number_of(word, self._builder), 16), 16)
        is_negative = word._is_signed and value >> (len(word) - 1) == 1
        return value - (1 << len(word)) if is_negative else value

    def _is_shown_by_counterexample(self, item: int | Word) -> bool:
        """Tell whether value reads an item in the counterexample, and find that if it does."""
        is_contradictory = not set(self._assumed).isdisjoint(-lit for lit in self._assumed)
        if self._status is not False or not self._assumed or is_contradictory:
            return False
        prefix = self.prefix
        if any(quantifier == "d" for quantifier, _ in prefix):
            return False
        existentials = {v for quantifier, block in prefix if quantifier == "e" for v in block}
        if existentials.issuperset(map(abs, self._variables([item]))):
            return False
        return self._handle.has(Result.COUNTEREXAMPLE) or self.get_counterexample() is not None

    def get_counterexample(self, timeout: float | None = None) -> Values | None:
        """Return why the formula is false under the last solve's assumptions, or else None.

        The result has the assumed values, a candidate for the other outermost existentials, and a
        move of the next universal block that beats the candidate. The candidate satisfies the
        assumed gates if any candidate does. A limit is a TimeoutError, and a DQBF a ValueError.
        """
        with self._handle:
            with self._assuming(self._assumed):
                truth = self._handle.run("find_counterexample", timeout)
            if truth is None:
                raise TimeoutError("a limit or an interruption came before the counterexample")
            if truth:
                return None
            literals = self._handle.get(Result.COUNTEREXAMPLE) or []
            bits = {self.name(abs(literal)): literal > 0 for literal in literals}
            return Values.of_bits(bits, self._word_widths())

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
            return None if truth is None else Strategy(self._handle, truth, self._word_widths())

    def explain(
        self, assumptions: Assumptions | None = None, timeout: float | None = None
    ) -> list[str] | None:
        """Return the names of requirements that cannot hold together, or None for a true formula.

        Clauses and requirements without a name always hold. No name can be dropped from the list,
        unless a warning says that a limit cut the search short. A limit before the verdict is a
        TimeoutError. By default the assumptions are those of the last solve.
        """
        with self._handle:
            assumed = self._assumed if assumptions is None else self._assumed_literals(assumptions)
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
        literals: Objective,
        weights: Iterable[int] | None = None,
        assumptions: Assumptions = (),
        timeout: float | None = None,
        on_better: Callable[[int], object] | None = None,
    ) -> int | None:
        """Return the least value of an objective among the winning moves, or None if none wins.

        The objective is a word, or a list of variables, gates and words, which counts as their sum.
        Each member may have a weight, which is any integer. The move must determine the objective.

        value and get_model then give that move. on_better is called with the best total as it
        improves. A limit is a TimeoutError, after which value and get_model give the best move
        found so far.
        """
        return self._optimize(literals, weights, assumptions, timeout, on_better, maximize=False)

    def maximize(
        self,
        literals: Objective,
        weights: Iterable[int] | None = None,
        assumptions: Assumptions = (),
        timeout: float | None = None,
        on_better: Callable[[int], object] | None = None,
    ) -> int | None:
        """Return the greatest value of an objective. In all else this is like minimize."""
        return self._optimize(literals, weights, assumptions, timeout, on_better, maximize=True)

    def _optimize(
        self,
        literals: Objective,
        weights: Iterable[int] | None,
        assumptions: Assumptions,
        timeout: float | None,
        on_better: Callable[[int], object] | None,
        maximize: bool,
    ) -> int | None:
        if isinstance(literals, Word) and len(literals) > WIDEST and weights is None:
            return self._optimize_wide(literals, assumptions, timeout, on_better, maximize)
        bits, bit_weights = weighted_bits(literals, weights)
        terms = c_literals(self._literals(bits))
        objective = (terms.tobytes(), c_weights(bit_weights), len(terms), maximize)
        reported: set[int] = set()

        def report_cost() -> None:
            cost, _ = self._handle.best()
            if on_better is not None and cost is not None and cost not in reported:
                reported.add(cost)
                on_better(cost)

        assumed = self._assumed_literals(assumptions)
        with self._assuming(assumed):
            self._status = self._handle.run("optimize", timeout, *objective, poll=report_cost)
            self._assumed = assumed
            report_cost()
            best, bound = self._handle.best()
            if self._status is None:
                known = "" if bound is None else f", and none is better than {bound}"
                raise TimeoutError(
                    f"a limit or an interruption came first; the best total is {best}{known}"
                )
            return best

    def _optimize_wide(
        self,
        word: Word,
        assumptions: Assumptions,
        timeout: float | None,
        on_better: Callable[[int], object] | None,
        maximize: bool,
    ) -> int | None:
        """Optimise one slice of a word after the other, and hold each at its optimum."""
        deadline = time.monotonic() + timeout if timeout else None
        assumed = self._assumed_literals(assumptions)
        held: list[Literal] = list(assumed)
        best = None
        with self._handle:
            for digit in digits_of(word):
                optimum = self._optimize(
                    digit, None, held, _seconds_until(deadline), None, maximize
                )
                self._assumed = assumed
                if optimum is None:
                    return None
                if self._status is False:
                    # An assumed gate binds the existential player, so it cannot hold the slice.
                    raise ValueError(f"the universal player's objective has at most {WIDEST} bits")
                held.append(all_of(digit == optimum))
                value = self._number_in(word)
                if on_better is not None and value != best:
                    on_better(value)
                best = value
        return best

    def eliminate(
        self,
        assumptions: Assumptions = (),
        project: Iterable[Literal | Word] | None = None,
        timeout: float | None = None,
        path: str | os.PathLike[str] | None = None,
    ) -> Expression:
        """Return an expression over the first block that is not assumed whole.

        The expression is true for exactly the assignments under which the rest of the formula is
        true. With project, only the given variables stay, and the block's other variables are
        eliminated too. With path, the expression is also written to that file: as AIGER (.aig,
        .aag), as SMT-LIB (.smt2) or as QCIR. A limit is a TimeoutError.
        """
        with self._handle:
            projection = None if project is None else c_literals(self._variables(project))
            with self._assuming(self._assumed_literals(assumptions)):
                finished = self._handle.run("eliminate", timeout, *c_array(projection))
            if not finished:
                raise TimeoutError("a limit or an interruption cut the elimination short")
            if path is not None:
                self._handle.call("write_elimination", c_path(path))
            return self._builder.expression(self._handle.literal("add_elimination"))

    def _start_listing(
        self, assumptions: Assumptions, project: Iterable[Literal | Word] | None
    ) -> None:
        projection = None if project is None else c_literals(self._variables(project))
        with self._assuming(self._assumed_literals(assumptions)):
            self._handle.call("list", *c_array(projection))
        self._listings_started += 1

    def enum_cubes(
        self,
        assumptions: Assumptions = (),
        project: Iterable[Literal | Word] | None = None,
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
        assumptions: Assumptions = (),
        project: Iterable[Literal | Word] | None = None,
        timeout: float | None = None,
    ) -> Iterator[list[int]]:
        """Yield each move of enum_cubes as a total assignment of its block, or of project."""
        assumed = self._assumed_literals(assumptions)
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
        assumptions: Assumptions = (),
        project: Iterable[Literal | Word] | None = None,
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
