"""Expressions over a solver's variables. Each operator adds a gate to that solver."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress
from typing import SupportsIndex, overload

from ._handle import Handle
from ._library import Gate, c_integer, c_literals, c_weights, checked_weights
from ._term import Form, Scope, Term


class Builder:
    """Makes the expressions of one solver, and turns them back into literals.

    There is one Expression object for each literal. Dictionaries and sets therefore find an
    expression by its identity, and never need ==, which builds a gate.
    """

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.scope = Scope(self)
        self._outer_scopes: list[Scope] = []
        # For each variable and gate, one of its two expressions.
        self._expressions: dict[int, Expression] = {}

    def push(self) -> None:
        self.handle.call("push")
        self._outer_scopes.append(self.scope)
        self.scope = Scope(self)

    def pop(self) -> None:
        self.handle.call("pop")
        self.scope.popped = True
        for number in self.scope.numbers:
            del self._expressions[number]
        self.scope = self._outer_scopes.pop()

    def expression(
        self, literal: int, form: Form | None = None, scope: Scope | None = None
    ) -> Expression:
        """Return the expression of a literal that is valid in a scope, by default the current.

        The form is for repr. A literal keeps its first form, unless the new form is a name.
        """
        number = abs(literal)
        known = self._expressions.get(number)
        if known is not None:
            known = known if known._literal == literal else ~known
            if isinstance(form, str):
                known._form = form
            return known
        scope = scope or self.scope
        scope.numbers.append(number)
        expression = Expression(scope, literal, form or ("literal({})", literal))
        self._expressions[number] = expression
        return expression

    def literal(self, operand: Operand) -> int:
        """Return an operand as a literal of this solver."""
        expression = as_expression(operand)
        if expression._scope is None:
            return self.handle.gate(Gate.AND if expression is _TRUE else Gate.OR, ())
        expression._scope.check(self)
        return expression._literal


class Expression(Term):
    """A variable, a gate or a constant.

    The operators &, |, ^, ~, == and != build larger expressions. int() gives the literal for a
    clause. bool() is a TypeError, so that Python's and, or and not cannot misread a model.

    An expression can be a dictionary key or a member of a set. "is" tells whether two expressions
    are the same literal.
    """

    __slots__ = ("_literal", "_negation", "_scope")

    def __init__(self, scope: Scope | None, literal: int, form: Form) -> None:
        # A constant belongs to no solver. It has no scope, and the literal 1 or -1.
        self._scope = scope
        self._literal = literal
        self._form = form
        self._negation: Expression | None = None

    def __and__(self, other: Operand) -> Expression:
        return gate(Gate.AND, (self, other), ("{} & {}", self, other))

    def __or__(self, other: Operand) -> Expression:
        return gate(Gate.OR, (self, other), ("{} | {}", self, other))

    def __xor__(self, other: Operand) -> Expression:
        return gate(Gate.XOR, (self, other), ("{} ^ {}", self, other))

    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __invert__(self) -> Expression:
        if self._negation is None:
            self._negation = Expression(self._scope, -self._literal, ("~{}", self))
            self._negation._negation = self
        return self._negation

    # Neither comparison may return NotImplemented, because Python would then answer with a bool.
    def __eq__(self, other: Operand) -> Expression:  # type: ignore[override]
        return gate(Gate.XOR, (~self, other), ("{} == {}", self, other))

    def __ne__(self, other: Operand) -> Expression:  # type: ignore[override]
        return gate(Gate.XOR, (self, other), ("{} != {}", self, other))

    __hash__ = object.__hash__

    def __int__(self) -> int:
        if self._scope is None:
            raise ValueError("a constant has no literal")
        return self._scope.owner.literal(self)


Operand = Expression | bool

_TRUE = Expression(None, 1, "True")
_FALSE = ~_TRUE
_FALSE._form = "False"


class ExpressionList(list[Expression]):
    """A list of expressions, as exists and forall return it.

    a == b builds the expression that two lists of one length agree at every index, and a != b
    builds its negation. The other list may be a plain list or a tuple, and may hold True and False.
    Slices, copies and a + b have this type too. "in", index, count and remove compare by identity.
    """

    def __eq__(self, other: Iterable[Operand]) -> Expression:  # type: ignore[override]
        return ~(self != other)

    def __ne__(self, other: Iterable[Operand]) -> Expression:  # type: ignore[override]
        if not isinstance(other, (list, tuple)):
            raise TypeError(f"a list of expressions cannot be compared with {other!r}")
        if len(other) != len(self):
            raise ValueError(f"lists of {len(self)} and {len(other)} expressions cannot be equal")
        pairs = zip(self, other, strict=True)
        differences = tuple(as_expression(a) ^ b for a, b in pairs)
        return gate(Gate.OR, differences, ("{} != {}", tuple(self), tuple(other)))

    @overload
    def __getitem__(self, index: SupportsIndex) -> Expression: ...
    @overload
    def __getitem__(self, index: slice) -> ExpressionList: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Expression | ExpressionList:
        if isinstance(index, slice):
            return ExpressionList(super().__getitem__(index))
        return super().__getitem__(index)

    # There is no __radd__, because with it "plain_list += self" would not extend the plain list.
    def __add__(self, other: list[Expression]) -> ExpressionList:  # type: ignore[override]
        return ExpressionList(super().__add__(other))

    def copy(self) -> ExpressionList:
        return ExpressionList(self)

    def __contains__(self, expression: object) -> bool:
        return any(item is expression for item in self)

    def count(self, expression: Expression) -> int:
        return sum(item is expression for item in self)

    def index(self, expression: Expression, *bounds: SupportsIndex) -> int:
        if expression not in self:
            raise ValueError(f"{expression!r} is not in the list")
        return [id(item) for item in self].index(id(expression), *bounds)

    def remove(self, expression: Expression) -> None:
        del self[self.index(expression)]


def _constant(value: bool) -> Expression:
    return _TRUE if value else _FALSE


def as_expression(operand: object) -> Expression:
    """Return an operand with True and False as expressions."""
    if isinstance(operand, Expression):
        return operand
    if isinstance(operand, bool):
        return _constant(operand)
    raise TypeError(f"{operand!r} is not an expression")


def builder_of(operands: Iterable[Operand]) -> Builder | None:
    """Return the builder of the operands' solver, or None if all operands are constants."""
    for operand in operands:
        scope = as_expression(operand)._scope
        if scope is not None:
            return scope.owner
    return None


def _values_of(constants: Iterable[Operand]) -> list[bool]:
    return [as_expression(constant) is _TRUE for constant in constants]


def _evaluate(kind: Gate, inputs: list[bool]) -> bool:
    if kind == Gate.AND:
        return all(inputs)
    if kind == Gate.OR:
        return any(inputs)
    if kind == Gate.XOR:
        return sum(inputs) % 2 == 1
    condition, then, otherwise = inputs
    return then if condition else otherwise


def gate(kind: Gate, operands: tuple[Operand, ...], form: Form) -> Expression:
    """Return a new gate, or a constant if all operands are constants."""
    builder = builder_of(operands)
    if builder is None:
        return _constant(_evaluate(kind, _values_of(operands)))
    inputs = [builder.literal(operand) for operand in operands]
    return builder.expression(builder.handle.gate(kind, inputs), form)


def _flatten(arguments: tuple[Operand | Iterable[Operand], ...]) -> tuple[Operand, ...]:
    operands: list[Operand] = []
    for argument in arguments:
        if isinstance(argument, Iterable):
            operands.extend(argument)
        else:
            operands.append(argument)
    return tuple(operands)


def all_of(*operands: Operand | Iterable[Operand]) -> Expression:
    """Return the conjunction of expressions, given one by one or in lists."""
    given = _flatten(operands)
    return gate(Gate.AND, given, ("all_of({})", given))


def any_of(*operands: Operand | Iterable[Operand]) -> Expression:
    """Return the disjunction of expressions, given one by one or in lists."""
    given = _flatten(operands)
    return gate(Gate.OR, given, ("any_of({})", given))


class _Sum:
    """The total weight of the true expressions in a list."""

    def __init__(self, operands: Iterable[Operand], weights: Iterable[int] | None) -> None:
        self._operands = tuple(operands)
        self._weights = None if weights is None else tuple(weights)

    def form(self, function: str, k: int) -> Form:
        if self._weights is None:
            return (function + "({}, {})", k, self._operands)
        return (function + "({}, {}, {})", k, self._operands, self._weights)

    def reaches(self, k: int, form: Form, negated: bool = False) -> Expression:
        """Return the expression that the sum is at least k, or with negated that it is not."""
        k = c_integer(k, "the bound", bits=64)
        count = len(self._operands)
        weights = checked_weights(self._weights, count)
        builder = builder_of(self._operands)
        if builder is None:
            total = sum(compress(weights, _values_of(self._operands)))
            return _constant((total >= k) != negated)
        literals = c_literals(builder.literal(operand) for operand in self._operands).tobytes()
        literal = builder.handle.literal(
            "at_least_weighted", k, literals, c_weights(weights), count
        )
        return builder.expression(-literal if negated else literal, form)


def at_least(
    k: int, operands: Iterable[Operand], weights: Iterable[int] | None = None
) -> Expression:
    """Return the expression that at least k of the operands hold.

    With weights, the weights of the operands that hold must add up to at least k. A weight is any
    integer.
    """
    total = _Sum(operands, weights)
    return total.reaches(k, total.form("at_least", k))


def at_most(
    k: int, operands: Iterable[Operand], weights: Iterable[int] | None = None
) -> Expression:
    """Return the expression that at most k of the operands hold. See at_least for weights."""
    total = _Sum(operands, weights)
    return total.reaches(k + 1, total.form("at_most", k), negated=True)


def exactly(
    k: int, operands: Iterable[Operand], weights: Iterable[int] | None = None
) -> Expression:
    """Return the expression that exactly k of the operands hold. See at_least for weights."""
    total = _Sum(operands, weights)
    lower = total.reaches(k, total.form("at_least", k))
    upper = total.reaches(k + 1, total.form("at_most", k), negated=True)
    return gate(Gate.AND, (lower, upper), total.form("exactly", k))
