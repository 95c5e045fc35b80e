"""Expressions over a solver's variables. Each operator adds a gate to that solver."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Union

from ._library import Handle, numbers, whole

AND, OR, XOR, ITE = map(ord, "&|^?")


class Level:
    """What one solver has got since a push, or from the start. Its expressions last until the matching pop."""

    __slots__ = ("handle", "levels", "popped")

    def __init__(self, handle: Handle, levels: list[Level]) -> None:
        self.handle, self.levels, self.popped = handle, levels, False

    def literal(self, operand: Operand) -> int:
        """Return an operand as a literal of this solver."""
        if isinstance(operand, bool):
            operand = Expression(None, 1 if operand else -1)
        if not isinstance(operand, Expression):
            raise TypeError(f"{operand!r} is not an expression")
        level = operand._level
        if level is None:
            return self.handle.gate(AND, ()) * operand._literal
        if level.handle is not self.handle:
            raise ValueError("the expression belongs to another solver")
        if level.popped:
            raise ValueError("the expression was made after a push, and that level was popped")
        return operand._literal


class Expression:
    """A variable, a gate or a constant. &, |, ^ and ~ make larger ones; int() gives the literal for a clause."""

    __slots__ = ("_level", "_literal")

    def __init__(self, level: Level | None, literal: int) -> None:
        # A constant has no level, and the literal 1 or -1.
        self._level, self._literal = level, literal

    def __and__(self, other: Operand) -> Expression:
        return gate(AND, (self, other))

    def __or__(self, other: Operand) -> Expression:
        return gate(OR, (self, other))

    def __xor__(self, other: Operand) -> Expression:
        return gate(XOR, (self, other))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> Expression:
        return Expression(self._level, -self._literal)

    def __bool__(self) -> bool:
        raise TypeError("an expression has no truth value; write &, | and ~ for and, or and not")

    def __int__(self) -> int:
        if self._level is None:
            raise ValueError("a constant has no literal")
        return self._level.literal(self)

    def __eq__(self, other: object) -> bool:
        """Tell whether two are the same literal. For a gate that says so, write ~(a ^ b)."""
        return isinstance(other, Expression) and (self._level, self._literal) == (other._level, other._literal)

    def __hash__(self) -> int:
        return self._literal

    def __repr__(self) -> str:
        return f"<qprep.Expression {self._literal}>"


Operand = Union[Expression, bool]


def _top_level(operands: tuple[Operand, ...]) -> Level | None:
    """Return the current level of the operands' solver, or None if they are all constants."""
    for operand in operands:
        if isinstance(operand, Expression) and operand._level is not None:
            return operand._level.levels[-1]
        if not isinstance(operand, (Expression, bool)):
            raise TypeError(f"{operand!r} is not an expression")
    return None


def _values(constants: tuple[Operand, ...]) -> list[bool]:
    return [c if isinstance(c, bool) else c._literal > 0 for c in constants]


def _constant(value: bool) -> Expression:
    return Expression(None, 1 if value else -1)


def gate(kind: int, operands: tuple[Operand, ...]) -> Expression:
    level = _top_level(operands)
    if level is not None:
        return Expression(level, level.handle.gate(kind, [level.literal(operand) for operand in operands]))
    values = _values(operands)
    if kind == ITE:
        return _constant(values[1] if values[0] else values[2])
    return _constant({AND: all(values), OR: any(values), XOR: sum(values) % 2 == 1}[kind])


def _operands(given: tuple[Operand | Iterable[Operand], ...]) -> tuple[Operand, ...]:
    return tuple(item for each in given for item in (each if isinstance(each, Iterable) else (each,)))


def all_of(*operands: Operand | Iterable[Operand]) -> Expression:
    """Return the conjunction of expressions, given one by one or in lists."""
    return gate(AND, _operands(operands))


def any_of(*operands: Operand | Iterable[Operand]) -> Expression:
    """Return the disjunction of expressions, given one by one or in lists."""
    return gate(OR, _operands(operands))


def ite(condition: Operand, then: Operand, otherwise: Operand) -> Expression:
    """Return then if the condition holds, and otherwise if not."""
    return gate(ITE, (condition, then, otherwise))


def at_least(k: int, operands: Iterable[Operand]) -> Expression:
    """Return what holds if at least k of the expressions do."""
    given, k = tuple(operands), whole(k, "the count", 64)
    level = _top_level(given)
    if level is None:
        return _constant(sum(_values(given)) >= k)
    literals = numbers([level.literal(operand) for operand in given])
    k = min(max(k, 0), len(given) + 1)
    return Expression(level, level.handle.call("at_least", k, literals.tobytes(), len(literals)))


def at_most(k: int, operands: Iterable[Operand]) -> Expression:
    """Return what holds if at most k of the expressions do."""
    return ~at_least(k + 1, operands)


def exactly(k: int, operands: Iterable[Operand]) -> Expression:
    """Return what holds if exactly k of the expressions do."""
    given = tuple(operands)
    return at_least(k, given) & at_most(k, given)
