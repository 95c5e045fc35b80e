"""Expressions over a solver's variables. Each operator adds a gate to that solver."""

from __future__ import annotations

from collections.abc import Iterable
from typing import SupportsIndex, overload
from weakref import WeakValueDictionary

from ._handle import Handle
from ._library import Gate, c_array, c_integer, c_literals


class Scope:
    """The time from a push to the matching pop. An expression lasts as long as its scope."""

    __slots__ = ("depth", "owner", "popped")

    def __init__(self, owner: Builder, depth: int) -> None:
        self.owner = owner
        self.depth = depth
        self.popped = False


class Builder:
    """Makes the expressions of one solver, and turns them back into literals.

    There is one Expression object for each literal. Dictionaries and sets therefore find an
    expression by its identity, and never need ==, which builds a gate.
    """

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self._scopes = [Scope(self, 0)]
        self._expressions: WeakValueDictionary[int, Expression] = WeakValueDictionary()

    def push(self) -> None:
        self.handle.call("push")
        self._scopes.append(Scope(self, len(self._scopes)))

    def pop(self) -> None:
        self.handle.call("pop")
        self._scopes.pop().popped = True

    def expression(self, literal: int, scope: Scope | None = None) -> Expression:
        """Return the expression of a literal that is valid in a scope, by default the current."""
        scope = scope or self._scopes[-1]
        known = self._expressions.get(literal)
        if known is None or known._scope is None or known._scope.popped:
            known = Expression(scope, literal)
            self._expressions[literal] = known
        elif scope.depth < known._scope.depth:
            known._scope = scope
        return known

    def literal(self, operand: Operand) -> int:
        """Return an operand as a literal of this solver."""
        expression = _as_expression(operand)
        scope = expression._scope
        if scope is None:
            return self.handle.gate(Gate.AND if expression is _TRUE else Gate.OR, ())
        if scope.owner is not self:
            raise ValueError("the expression belongs to another solver")
        if scope.popped:
            raise ValueError("the expression was made after a push, and that level was popped")
        return expression._literal


class Expression:
    """A variable, a gate or a constant.

    The operators &, |, ^, ~, == and != build larger expressions. int() gives the literal for a
    clause. bool() is a TypeError, so that Python's and, or and not cannot misread a model.

    An expression can be a dictionary key or a member of a set. "is" tells whether two expressions
    are the same literal.
    """

    __slots__ = ("__weakref__", "_literal", "_scope")

    def __init__(self, scope: Scope | None, literal: int) -> None:
        # A constant belongs to no solver. It has no scope, and the literal 1 or -1.
        self._scope = scope
        self._literal = literal

    def __and__(self, other: Operand) -> Expression:
        return _gate(Gate.AND, (self, other))

    def __or__(self, other: Operand) -> Expression:
        return _gate(Gate.OR, (self, other))

    def __xor__(self, other: Operand) -> Expression:
        return _gate(Gate.XOR, (self, other))

    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __invert__(self) -> Expression:
        if self._scope is None:
            return _constant(self is _FALSE)
        if self._scope.popped:
            return Expression(self._scope, -self._literal)  # as unusable as self
        return self._scope.owner.expression(-self._literal, self._scope)

    # Neither comparison may return NotImplemented, because Python would then answer with a bool.
    def __eq__(self, other: Operand) -> Expression:  # type: ignore[override]
        return ~(self != other)

    def __ne__(self, other: Operand) -> Expression:  # type: ignore[override]
        return _gate(Gate.XOR, (self, other))

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise TypeError(
            "an expression has no truth value; write &, | and ~ for and, or and not, "
            "and compare lists as in qprep.ExpressionList(a) == b"
        )

    def __int__(self) -> int:
        if self._scope is None:
            raise ValueError("a constant has no literal")
        return self._scope.owner.literal(self)

    def __copy__(self) -> Expression:
        return self

    def __deepcopy__(self, memo: object) -> Expression:
        return self

    def __repr__(self) -> str:
        return f"<qprep.Expression {self._literal}>"


Operand = Expression | bool

_TRUE = Expression(None, 1)
_FALSE = Expression(None, -1)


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
        return any_of(_gate(Gate.XOR, pair) for pair in zip(self, other, strict=True))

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


def _as_expression(operand: Operand) -> Expression:
    if isinstance(operand, Expression):
        return operand
    if isinstance(operand, bool):
        return _constant(operand)
    raise TypeError(f"{operand!r} is not an expression")


def _builder_of(operands: Iterable[Operand]) -> Builder | None:
    """Return the builder of the operands' solver, or None if all operands are constants."""
    for operand in operands:
        scope = _as_expression(operand)._scope
        if scope is not None:
            return scope.owner
    return None


def _values_of(constants: Iterable[Operand]) -> list[bool]:
    return [_as_expression(constant) is _TRUE for constant in constants]


def _evaluate(kind: Gate, inputs: list[bool]) -> bool:
    if kind == Gate.AND:
        return all(inputs)
    if kind == Gate.OR:
        return any(inputs)
    if kind == Gate.XOR:
        return sum(inputs) % 2 == 1
    condition, then, otherwise = inputs
    return then if condition else otherwise


def _gate(kind: Gate, operands: tuple[Operand, ...]) -> Expression:
    builder = _builder_of(operands)
    if builder is None:
        return _constant(_evaluate(kind, _values_of(operands)))
    inputs = [builder.literal(operand) for operand in operands]
    return builder.expression(builder.handle.gate(kind, inputs))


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
    return _gate(Gate.AND, _flatten(operands))


def any_of(*operands: Operand | Iterable[Operand]) -> Expression:
    """Return the disjunction of expressions, given one by one or in lists."""
    return _gate(Gate.OR, _flatten(operands))


def ite(condition: Operand, then: Operand, otherwise: Operand) -> Expression:
    """Return the expression that equals then where the condition holds, and otherwise elsewhere."""
    return _gate(Gate.ITE, (condition, then, otherwise))


def at_least(k: int, operands: Iterable[Operand]) -> Expression:
    """Return the expression that at least k of the operands hold."""
    given = tuple(operands)
    k = c_integer(k, "the count", bits=64)
    builder = _builder_of(given)
    if builder is None:
        return _constant(sum(_values_of(given)) >= k)
    inputs = c_literals(builder.literal(operand) for operand in given)
    k = min(max(k, 0), len(given) + 1)  # the same condition, with a count that fits a C int
    return builder.expression(builder.handle.literal("at_least", k, *c_array(inputs)))


def at_most(k: int, operands: Iterable[Operand]) -> Expression:
    """Return the expression that at most k of the operands hold."""
    return ~at_least(k + 1, operands)


def exactly(k: int, operands: Iterable[Operand]) -> Expression:
    """Return the expression that exactly k of the operands hold."""
    given = tuple(operands)
    return at_least(k, given) & at_most(k, given)
