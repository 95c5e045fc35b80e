"""The incremental solver."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Union, cast

from ._formula import Clauses, Formula, Prefix, blocks_of, parts_of
from ._library import Handle, Result, numbers

# A number, or a name from a file. A minus sign negates either.
Literal = Union[int, str]


class Solver:
    """A formula that can grow, and be asked many questions.

    prefix lists blocks such as ("e", [1, 2]) and ("a", [3]), outermost first. A variable in no block is
    existential and outermost. A formula object of PySAT or pyqbf may stand for prefix or clauses, or be
    given as bootstrap_with. threads=0 uses all cores, and memory is a soft limit in bytes.
    """

    def __init__(
        self,
        prefix: Prefix | Formula = (),
        clauses: Clauses = (),
        *,
        bootstrap_with: Clauses | None = None,
        threads: int = 1,
        memory: int = 0,
    ) -> None:
        self._handle = Handle()
        self._handle.call("set_resources", threads, memory)
        self._status: bool | None = None
        self._listings = 0
        if hasattr(prefix, "clauses"):
            self.append_formula(cast(Formula, prefix))
        else:
            for quantifier, variables in blocks_of(cast(Prefix, prefix)):
                self.add_block(quantifier, variables)
        self.append_formula(clauses)
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], *, threads: int = 1, memory: int = 0) -> Solver:
        """Read QDIMACS, DQDIMACS, QCIR or QAIGER, plain or compressed. A fault in the file is a ValueError."""
        with open(path, "rb"):  # for the usual exceptions
            solver = cls(threads=threads, memory=memory)
            solver._handle.call("read", os.fsencode(path))
        return solver

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Free the solver's memory now, and not once it is garbage."""
        self._handle.close()

    @property
    def prefix(self) -> list[tuple[str, list[int]]]:
        """The blocks, with the free variables bound and equal neighbours merged."""
        return self._handle.blocks(Result.PREFIX)

    def nof_vars(self) -> int:
        """Return the largest variable."""
        return max((max(variables) for _, variables in self.prefix), default=0)

    def variable(self, name: str) -> int:
        """Return the number of a circuit's variable."""
        if "\0" in name:
            raise ValueError(f"the prefix has no variable {name!r}")
        return self._handle.call("lookup", name.encode(errors="surrogateescape"))

    def name(self, literal: int) -> str:
        """Return a literal by the name that its variable has in the file."""
        return "-" * (literal < 0) + self._handle.text("name", abs(numbers([literal])[0]))

    def _literals(self, literals: Iterable[Literal]) -> list[int]:
        def number(literal: Literal) -> int:
            if not isinstance(literal, str):
                return literal
            return -self.variable(literal[1:]) if literal.startswith("-") else self.variable(literal)

        if isinstance(literals, str):
            raise TypeError("literals must be given as a list")
        return list(numbers(map(number, literals)))

    def add_block(self, quantifier: str, variables: Iterable[int]) -> None:
        """Add a block of new variables inside all others; the quantifier is "e" or "a"."""
        if quantifier not in ("e", "a"):
            raise ValueError(f'the quantifier must be "e" or "a", not {quantifier!r}')
        block = numbers(variables)
        self._handle.call("add_block", ord(quantifier), block.tobytes(), len(block))

    def add_variables(self, block: int, variables: Iterable[int]) -> None:
        """Add new variables to a block. Blocks count from 1 as they were added; 0 has the free variables."""
        added = numbers(variables)
        self._handle.call("add_variables", block, added.tobytes(), len(added))

    def add_clause(self, clause: Iterable[Literal]) -> None:
        """Add a clause. It may have any variable, whatever simplification has done to that."""
        self.append_formula([self._literals(clause)])

    def append_formula(self, formula: Clauses) -> None:
        """Add clauses, and the blocks of a formula object that has some."""
        blocks, clauses = parts_of(formula)
        flat = numbers([])
        for clause in clauses:
            flat.extend(numbers(clause))
            flat.append(0)
        for quantifier, variables in blocks:
            self.add_block(quantifier, variables)
        self._handle.call("add_clauses", flat.tobytes(), len(flat))

    def push(self) -> None:
        """Open a scope."""
        self._handle.call("push")

    def pop(self) -> None:
        """Take back the clauses, variables and blocks that were added since the matching push."""
        self._handle.call("pop")

    def _assume(self, assumptions: Iterable[Literal]) -> None:
        literals = self._literals(assumptions)
        try:
            for literal in literals:
                self._handle.call("assume", literal)
        except BaseException:
            self._handle.call("assume", 0)
            raise

    def solve(self, assumptions: Iterable[Literal] = (), timeout: float | None = None) -> bool | None:
        """Decide the formula with the assumed variables, of any block, replaced by their values.

        The result is None if the timeout, in seconds, or an interruption comes first.
        """
        with self._handle:
            self._status = None
            self._handle.set_timeout(timeout)
            self._assume(assumptions)
            self._status = self._handle.run("solve", timeout)
            return self._status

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
        self._assume(assumptions)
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
        end = None if timeout is None else time.monotonic() + timeout
        with self._handle:
            listing = self._list(assumptions, project)
        while True:
            with self._handle:
                if listing != self._listings:
                    raise RuntimeError("another listing has begun on this solver")
                found = self._handle.run("next", None if end is None else max(end - time.monotonic(), 0))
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
                    listed.update([v for _, block in self.prefix if not listed.isdisjoint(block) for v in block])
                    listed = listed or set(next(iter(self.prefix), ("e", []))[1])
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
