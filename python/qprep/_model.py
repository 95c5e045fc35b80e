"""The half of a solver that builds the formula."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable
from typing import Any, Union, cast, overload

from ._expression import Expression, Level
from ._formula import Block, Clauses, gates_of, is_gates, parts_of
from ._library import Handle, Result, encoded, numbers, path_of, whole

# A number, a name or an expression. A minus sign negates a number or a name.
Literal = Union[int, str, Expression]


class Model:
    """A formula that can grow. A call that raises an exception changes nothing."""

    def __init__(self, threads: int, memory: float) -> None:
        self._handle = Handle()
        self._handle.call("set_resources", whole(threads, "threads"), whole(memory // 1, "memory", 64))
        self._levels: list[Level] = []
        self._levels.append(Level(self._handle, self._levels))
        self._has_names = False
        # The assumptions of the last question.
        self._assumed: list[int] = []

    def __reduce__(self) -> str:
        raise TypeError("a solver cannot be copied or pickled")

    def delete(self) -> None:
        """Free the solver's memory now, and not once it is garbage."""
        self._handle.close()

    @property
    def prefix(self) -> list[tuple[str, list[int]]]:
        """The blocks, with the free variables bound and equal neighbours merged, and then the dependency sets."""
        return self._handle.blocks(Result.PREFIX)

    def nof_vars(self) -> int:
        """Return the largest variable."""
        return max((max(variables) for _, variables in self.prefix), default=0)

    def variable(self, name: str) -> int:
        """Return the number of a named variable."""
        return self._handle.call("lookup", encoded(name))

    def __getitem__(self, name: str) -> Expression:
        """Return a named variable as an expression."""
        return Expression(self._levels[-1], self.variable(name))

    def name(self, literal: int | Expression) -> str:
        """Return a literal by the name of its variable."""
        number = self._literals([literal])[0]
        return "-" * (number < 0) + self._handle.text("name", abs(number))

    def _literals(self, literals: Iterable[Literal]) -> list[int]:
        def number(literal: Literal) -> int:
            if isinstance(literal, (Expression, bool)):
                return self._levels[-1].literal(literal)
            if isinstance(literal, str):
                return -self.variable(literal[1:]) if literal.startswith("-") else self.variable(literal)
            return self._gates_of(literal) if is_gates(literal) else literal

        if isinstance(literals, (str, Expression)):
            raise TypeError("literals must be given as a list")
        return list(numbers([literal if type(literal) is int else number(literal) for literal in literals]))

    def _gates_of(self, formula: object) -> int:
        """Add a formula of PySAT. Its atoms go by their names if the solver has names, and else by PySAT's numbers."""

        def variable(atom: Any) -> int:
            if not isinstance(atom, int) and not isinstance(atom.object, int) and self._has_names:
                return self.variable(str(atom.object))
            if not isinstance(atom, int):
                atom.clausify()
                atom = atom.name
            if atom not in known:
                known.add(atom)
                self._add([], [[atom, -atom]])  # this makes it a free variable
            return cast(int, atom)

        known = {v for _, block in self.prefix for v in block}
        return gates_of(formula, self._handle.gate, variable)

    def _declare(self, quantifier: str, name: str, count: int | None, depends: Iterable[Literal] | None) -> Any:
        encoded(name)
        if count is not None and whole(count, "the count") < 0:
            raise ValueError("the count cannot be negative")
        names = [name] if count is None else [f"{name}[{i}]" for i in range(count)]
        on = None if depends is None else numbers(self._literals(depends))
        if not names:
            return []
        arguments = b"\n".join(map(encoded, names)), None if on is None else on.tobytes(), len(on or ())
        first, self._has_names = self._handle.call("declare", ord(quantifier), *arguments), True
        variables = [Expression(self._levels[-1], first + i) for i in range(len(names))]
        return variables[0] if count is None else variables

    @overload
    def exists(self, name: str, *, depends: Iterable[Literal] | None = None) -> Expression: ...
    @overload
    def exists(self, name: str, count: int, *, depends: Iterable[Literal] | None = None) -> list[Expression]: ...
    def exists(self, name: str, count: int | None = None, *, depends: Iterable[Literal] | None = None) -> Any:
        """Add an existential variable inside all others, or a list of them, called name[0], name[1] and so on.

        With depends, they see only those universals, which makes the formula a DQBF. Their numbers follow the largest.
        """
        return self._declare("e", name, count, depends)

    @overload
    def forall(self, name: str) -> Expression: ...
    @overload
    def forall(self, name: str, count: int) -> list[Expression]: ...
    def forall(self, name: str, count: int | None = None) -> Any:
        """Add a universal variable inside all others, or a list of them."""
        return self._declare("a", name, count, None)

    def require(self, expression: Literal, name: str | None = None) -> None:
        """Demand an expression, or a formula of PySAT. explain reports the requirements that have a name."""
        label = None if name is None else encoded(name)
        self._handle.call("require", self._literals([expression])[0], label)
        self._handle.warn(2)

    def _add(self, blocks: Iterable[Block], clauses: Iterable[Iterable[Literal]]) -> None:
        prefix, flat = array("i"), array("i")
        for quantifier, variables in blocks:
            if quantifier not in ("e", "a", "d"):
                raise ValueError(f'the quantifier must be "e", "a" or "d", not {quantifier!r}')
            prefix.extend((ord(quantifier), *numbers(variables), 0))
        for clause in clauses:
            flat.extend((*self._literals(clause), 0))
        self._handle.call("add_formula", prefix.tobytes(), len(prefix), flat.tobytes(), len(flat))

    def add_block(self, quantifier: str, variables: Iterable[int]) -> None:
        """Add a block of new variables inside all others: "e" or "a", or "d" for one and its dependency set."""
        self._add([(quantifier, variables)], [])
        self._handle.warn(2)

    def add_variables(self, block: int, variables: Iterable[int]) -> None:
        """Add new variables to a block. Blocks count from 1 as they were added; 0 has the free variables."""
        added = numbers(variables)
        self._handle.call("add_variables", whole(block, "block"), added.tobytes(), len(added))

    def add_clause(self, clause: Iterable[Literal]) -> None:
        """Add a clause. It may have any variable, whatever simplification has done to that."""
        self._add([], [clause])
        self._handle.warn(2)

    def append_formula(self, formula: Clauses) -> None:
        """Add clauses, and the blocks of a formula object that has some. PySAT's connectives become gates."""
        self._append([], formula)
        self._handle.warn(2)

    def _append(self, blocks: list[Block], formula: Clauses) -> None:
        if is_gates(formula):
            self._add(blocks, [])
            self._handle.call("require", self._gates_of(formula), None)
        else:
            own, clauses = parts_of(formula)
            self._add(blocks + own, clauses)

    def push(self) -> None:
        """Open a level."""
        self._handle.call("push")
        self._levels.append(Level(self._handle, self._levels))

    def pop(self) -> None:
        """Take back all that was added since the matching push. Expressions from that time can no longer be used."""
        self._handle.call("pop")
        self._levels.pop().popped = True
        self._assumed = []

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the formula as the name's ending says: .qcir, .dqcir, .qdimacs, .dqdimacs, .qaig, .aag or .aig."""
        self._handle.call("write", path_of(path))
