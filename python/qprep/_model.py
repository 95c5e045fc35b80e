"""The methods of a solver that build the formula."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterable
from typing import Any, cast, overload

from ._expression import Builder, Expression, ExpressionList
from ._formula import Block, Clauses, blocks_and_clauses
from ._handle import Handle
from ._library import Result, c_array, c_integer, c_literals, c_name, c_path
from ._pysat import build_gates, is_connective
from ._word import Word, checked_width, constant

# A number, a name or an expression. A minus sign negates a number or a name.
Literal = int | str | Expression

Dependencies = Iterable[Literal | Word] | None


class Model:
    """A formula that can grow. A call that raises an exception changes nothing."""

    def __init__(self, threads: int, memory: float) -> None:
        self._handle = Handle()
        self._handle.call(
            "set_resources",
            c_integer(threads, "threads"),
            c_integer(memory // 1, "memory", bits=64),
        )
        self._builder = Builder(self._handle)
        self._has_names = False
        # The words that were declared or looked up, by name. Some may have been popped.
        self._words: dict[str, Word] = {}
        # The assumptions of the last solve, minimize or maximize.
        self._assumed: list[int] = []

    def __reduce__(self) -> str:
        raise TypeError("a solver cannot be copied or pickled")

    def delete(self) -> None:
        """Free the solver's memory now, without waiting for the garbage collector."""
        self._handle.close()

    @property
    def prefix(self) -> list[tuple[str, list[int]]]:
        """The blocks, followed by the dependency sets.

        The free variables are in the first block, and adjacent blocks of one kind are merged.
        """
        return self._handle.blocks(Result.PREFIX)

    def nof_vars(self) -> int:
        """Return the largest variable."""
        return max((max(variables) for _, variables in self.prefix), default=0)

    def variable(self, name: str) -> int:
        """Return the number of a named variable."""
        return self._handle.literal("lookup", c_name(name))

    def __getitem__(self, name: str) -> Any:
        """Return a named variable as an Expression, or a named word as a Word."""
        if self._is_word(name):
            return self._words[name]
        return self._builder.expression(self.variable(name), name)

    def _is_word(self, name: object) -> bool:
        return isinstance(name, str) and name in self._words and not self._words[name]._scope.popped

    def word(self, name: str) -> Word:
        """Return the word whose bits are the variables name[0], name[1] and so on.

        From then on the name stands for a word, also in strategies and counterexamples.
        """
        if self._is_word(name):
            return self._words[name]
        number = self._handle.literal("lookup_word", c_name(name))
        return self._name_word(name, number, self._handle.call("width", number))

    def name(self, literal: int | Expression) -> str:
        """Return the name of a literal's variable, with a minus sign if the literal is negative."""
        number = self._literal(literal)
        sign = "-" if number < 0 else ""
        return sign + self._handle.text("name", abs(number))

    def _number_of(self, literal: Literal) -> int:
        """Return a literal in any form as a number, which is not checked yet."""
        if isinstance(literal, (Expression, bool)):
            return self._builder.literal(literal)
        if isinstance(literal, Word):
            raise TypeError(f"{literal!r} is a word; compare it, or take one of its bits")
        if isinstance(literal, str):
            if literal.startswith("-"):
                return -self.variable(literal[1:])
            return self.variable(literal)
        if is_connective(literal):
            return self._add_connective(literal)
        return literal

    def _literals(self, literals: Iterable[Literal]) -> list[int]:
        """Return literals in any form as numbers."""
        if isinstance(literals, (str, Expression)):
            raise TypeError("literals must be given as a list")
        # Plain numbers take a shortcut, because large formulas have millions of them.
        numbers = [item if type(item) is int else self._number_of(item) for item in literals]
        return list(c_literals(numbers))

    def _literal(self, literal: Literal) -> int:
        return self._literals([literal])[0]

    def _add_connective(self, formula: object) -> int:
        """Add the gates of a formula of PySAT, and return its literal.

        If the solver has named variables, atoms are looked up by name. Otherwise they keep the
        numbers that PySAT gives them.
        """
        known = {v for _, block in self.prefix for v in block}

        def variable_of(atom: Any) -> int:
            if isinstance(atom, int):
                number = atom
            elif self._has_names and not isinstance(atom.object, int):
                return self.variable(str(atom.object))
            else:
                atom.clausify()  # gives the atom its number
                number = cast(int, atom.name)
            if number not in known:
                known.add(number)
                self._add([], [[number, -number]])  # a tautology makes the variable free
            return number

        return build_gates(formula, self._handle, variable_of)

    def _variables(self, given: Iterable[Literal | Word] | Word) -> list[int]:
        """Return a dependency set or a projection as numbers. A word stands for all its bits."""
        if isinstance(given, (str, Expression)):
            return self._literals(given)
        bits: list[Literal] = []
        for item in given:
            if isinstance(item, Word):
                bits.extend(item)
            else:
                bits.append(item)
        return self._literals(bits)

    def _declare(
        self,
        quantifier: str,
        name: str,
        count: int | None,
        bits: int | None,
        depends: Iterable[Literal | Word] | None,
    ) -> Expression | ExpressionList | Word | list[Word]:
        """Add a variable or a word if count is None, and else a list of them."""
        c_name(name)  # refuses a name of several lines, which would declare several variables
        if count is not None and c_integer(count, "the count") < 0:
            raise ValueError("the count cannot be negative")
        names = [name] if count is None else [f"{name}[{i}]" for i in range(count)]
        dependencies = None if depends is None else c_literals(self._variables(depends))
        declared: ExpressionList | list[Word]
        if bits is None:
            declared = self._declare_variables(quantifier, names, dependencies)
        else:
            declared = self._declare_words(quantifier, names, checked_width(bits), dependencies)
        self._has_names = self._has_names or bool(names)
        return declared[0] if count is None else declared

    def _declare_variables(
        self, quantifier: str, names: list[str], dependencies: array[int] | None
    ) -> ExpressionList:
        if not names:
            return ExpressionList()
        lines = b"\n".join(map(c_name, names))
        first = self._handle.literal("declare", ord(quantifier), lines, *c_array(dependencies))
        return ExpressionList(
            map(self._builder.expression, range(first, first + len(names)), names)
        )

    def _declare_words(
        self, quantifier: str, names: list[str], width: int, dependencies: array[int] | None
    ) -> list[Word]:
        if not names:
            return []
        lines = b"\n".join(map(c_name, names))
        first = self._handle.literal(
            "declare_words", ord(quantifier), lines, width, *c_array(dependencies)
        )
        return [self._name_word(name, first + i, width) for i, name in enumerate(names)]

    def _name_word(self, name: str, number: int, width: int) -> Word:
        self._words[name] = Word(self._builder.scope, number, width, name)
        return self._words[name]

    def _word_widths(self) -> dict[str, int]:
        """Return the width of each word that was declared or looked up, and was not popped."""
        return {name: len(word) for name, word in self._words.items() if not word._scope.popped}

    @overload
    def exists(self, name: str, *, depends: Dependencies = None) -> Expression: ...
    @overload
    def exists(self, name: str, count: int, *, depends: Dependencies = None) -> ExpressionList: ...
    @overload
    def exists(self, name: str, *, bits: int, depends: Dependencies = None) -> Word: ...
    @overload
    def exists(
        self, name: str, count: int, *, bits: int, depends: Dependencies = None
    ) -> list[Word]: ...
    def exists(
        self,
        name: str,
        count: int | None = None,
        *,
        bits: int | None = None,
        depends: Dependencies = None,
    ) -> Expression | ExpressionList | Word | list[Word]:
        """Add an existential variable inside all others, or with bits a word of that width.

        With a count, add a list whose members are called name[0], name[1] and so on. With depends,
        the new variables depend only on the given universal variables and words, which makes the
        formula a DQBF. The new variables get the numbers after the largest so far.
        """
        return self._declare("e", name, count, bits, depends)

    @overload
    def forall(self, name: str) -> Expression: ...
    @overload
    def forall(self, name: str, count: int) -> ExpressionList: ...
    @overload
    def forall(self, name: str, *, bits: int) -> Word: ...
    @overload
    def forall(self, name: str, count: int, *, bits: int) -> list[Word]: ...
    def forall(
        self, name: str, count: int | None = None, *, bits: int | None = None
    ) -> Expression | ExpressionList | Word | list[Word]:
        """Add a universal variable, word or list inside all others. See exists."""
        return self._declare("a", name, count, bits, None)

    def constant(self, value: int, bits: int) -> Word:
        """Return an integer as a word. Operators take plain integers, so concat needs this most."""
        return constant(self._builder, value, checked_width(bits))

    def require(self, expression: Expression | bool | str, name: str | None = None) -> None:
        """Require an expression, a variable given by its name, or a formula of PySAT to hold.

        explain reports the requirements that have a name. A number is a TypeError, because Python
        computes numbers from constants: ~False is -1, which would pass for a literal.
        """
        if not isinstance(expression, (Expression, bool, str)) and not is_connective(expression):
            raise TypeError(
                f"require takes an expression, not {expression!r}; "
                "add_clause takes numbers, and all_of joins a list"
            )
        label = None if name is None else c_name(name)
        self._handle.call("require", self._literal(expression), label)
        self._handle.warn()

    def _add(self, blocks: Iterable[Block], clauses: Iterable[Iterable[Literal]]) -> None:
        """Add blocks and clauses in one call, so that an error leaves the formula unchanged."""
        flat_prefix = array("i")
        for quantifier, variables in blocks:
            if quantifier not in ("e", "a", "d"):
                raise ValueError(f'the quantifier must be "e", "a" or "d", not {quantifier!r}')
            flat_prefix.extend((ord(quantifier), *c_literals(variables), 0))
        flat_clauses = array("i")
        for clause in clauses:
            flat_clauses.extend((*self._literals(clause), 0))
        self._handle.call("add_formula", *c_array(flat_prefix), *c_array(flat_clauses))

    def add_block(self, quantifier: str, variables: Iterable[int]) -> None:
        """Add a block of new variables inside all others.

        The quantifier is "e" or "a". With "d", the first variable is a new existential, and the
        others are the universals that it depends on.
        """
        self._add([(quantifier, variables)], [])
        self._handle.warn()

    def add_variables(self, block: int, variables: Iterable[int]) -> None:
        """Add new variables to a block.

        Blocks count from 1 in the order in which they were added. Block 0 has the free variables.
        """
        added = c_literals(variables)
        self._handle.call("add_variables", c_integer(block, "block"), *c_array(added))

    def add_clause(self, clause: Iterable[Literal]) -> None:
        """Add a clause. It may have any variable, even one that an earlier solve eliminated."""
        self._add([], [clause])
        self._handle.warn()

    def append_formula(self, formula: Clauses) -> None:
        """Add clauses, or a formula object with its blocks. PySAT's connectives become gates."""
        self._append([], formula)
        self._handle.warn()

    def _append(self, blocks: list[Block], formula: Clauses) -> None:
        if is_connective(formula):
            self._add(blocks, [])
            self._handle.call("require", self._add_connective(formula), None)
        else:
            own_blocks, clauses = blocks_and_clauses(formula)
            self._add(blocks + own_blocks, clauses)

    def push(self) -> None:
        """Open a level, which pop closes."""
        self._builder.push()

    def pop(self) -> None:
        """Take back everything that was added since the matching push.

        The expressions that were made since then can no longer be used.
        """
        self._builder.pop()
        self._assumed = []

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the formula in the format that the path ends with.

        The endings are .qcir, .dqcir, .qdimacs and .dqdimacs, and .qaig, .aag and .aig for QAIGER.
        QCIR and DQCIR keep the names of the variables and of the requirements.
        """
        self._handle.call("write", c_path(path))
