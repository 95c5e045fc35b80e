"""Words (bit-vectors) over a solver's variables, with the meaning that they have in SMT-LIB."""

from __future__ import annotations

import operator
from array import array
from collections.abc import Iterable, Iterator
from typing import SupportsIndex, overload

from ._expression import Builder, Expression, Operand, as_expression, builder_of, gate
from ._library import Gate, c_array, c_integer, c_name
from ._term import Form, Scope, Term


class Word(Term):
    """A bit-vector. len() gives its width, and word[0] is its least significant bit.

    The operators + - * // % & | ^ ~ << >> give words, and comparisons give expressions. The other
    operand is a word of the same width, or an integer that fits it. Arithmetic wraps around.
    Unsigned division by zero gives all ones, and the remainder is then the dividend.

    Comparisons, //, % and >> are unsigned, unless an operand is signed; see signed. A slice counts
    from the least significant bit, so word[:4] has the four lowest bits.
    """

    __slots__ = ("_is_signed", "_number", "_scope", "_width")

    def __init__(
        self, scope: Scope, number: int, width: int, form: Form, is_signed: bool = False
    ) -> None:
        self._scope = scope
        self._number = number
        self._width = width
        self._form = form
        self._is_signed = is_signed

    @property
    def signed(self) -> Word:
        """The same bits in two's complement. Words that are computed from it are signed too.

        Signed // rounds towards zero, and signed % has the sign of the dividend, as in C.
        """
        return Word(self._scope, self._number, self._width, ("{}.signed", self), is_signed=True)

    @property
    def unsigned(self) -> Word:
        """The same bits as an unsigned number."""
        return Word(self._scope, self._number, self._width, ("{}.unsigned", self))

    def extend(self, extra: int) -> Word:
        """Return the same number with extra bits above it: zeros, or copies of a signed sign."""
        name = "sign_extend" if self._is_signed else "zero_extend"
        count = c_integer(extra, "the number of bits")
        form = ("extend({}, {})", self, count)
        return _apply(f"{name} {count}", [self], self._width + count, form, self._is_signed)

    def __len__(self) -> int:
        return self._width

    def __iter__(self) -> Iterator[Expression]:
        return (self[position] for position in range(self._width))

    @overload
    def __getitem__(self, index: SupportsIndex) -> Expression: ...
    @overload
    def __getitem__(self, index: slice) -> Word: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Expression | Word:
        if isinstance(index, slice):
            return self._slice(range(self._width)[index])
        position = operator.index(index)
        if not -self._width <= position < self._width:
            raise IndexError(f"a word of {self._width} bits has no bit {position}")
        position %= self._width
        if isinstance(self._form, str):
            # The bits of a named word are variables, and last as long as the word.
            return self._bit(position, f"{self._form}[{position}]", self._scope)
        return self._bit(position, ("{}[{}]", self, position))

    def _bit(self, position: int, form: Form, scope: Scope | None = None) -> Expression:
        builder = self._scope.owner
        literal = builder.handle.literal("bit", number_of(self, builder), position)
        return builder.expression(literal, form, scope)

    def _slice(self, positions: range) -> Word:
        if not positions:
            raise ValueError("a word has at least one bit, but the slice is empty")
        if positions.step != 1:
            return word(self[position] for position in positions)
        form = ("{}[{}:{}]", self, positions.start, positions.stop)
        return _apply(f"extract {positions[-1]} {positions[0]}", [self], len(positions), form)

    def __invert__(self) -> Word:
        return _apply("bvnot", [self], self._width, ("~{}", self), self._is_signed)

    def __neg__(self) -> Word:
        return _apply("bvneg", [self], self._width, ("-{}", self), self._is_signed)

    def __add__(self, other: Number) -> Word:
        return _binary("+", self, other)

    def __radd__(self, other: int) -> Word:
        return _binary("+", other, self)

    def __sub__(self, other: Number) -> Word:
        return _binary("-", self, other)

    def __rsub__(self, other: int) -> Word:
        return _binary("-", other, self)

    def __mul__(self, other: Number) -> Word:
        return _binary("*", self, other)

    def __rmul__(self, other: int) -> Word:
        return _binary("*", other, self)

    def __floordiv__(self, other: Number) -> Word:
        return _binary("//", self, other)

    def __rfloordiv__(self, other: int) -> Word:
        return _binary("//", other, self)

    def __mod__(self, other: Number) -> Word:
        return _binary("%", self, other)

    def __rmod__(self, other: int) -> Word:
        return _binary("%", other, self)

    def __and__(self, other: Number) -> Word:
        return _binary("&", self, other)

    def __rand__(self, other: int) -> Word:
        return _binary("&", other, self)

    def __or__(self, other: Number) -> Word:
        return _binary("|", self, other)

    def __ror__(self, other: int) -> Word:
        return _binary("|", other, self)

    def __xor__(self, other: Number) -> Word:
        return _binary("^", self, other)

    def __rxor__(self, other: int) -> Word:
        return _binary("^", other, self)

    def __lshift__(self, other: Number) -> Word:
        return _binary("<<", self, other)

    def __rlshift__(self, other: int) -> Word:
        return _binary("<<", other, self)

    def __rshift__(self, other: Number) -> Word:
        return _binary(">>", self, other)

    def __rrshift__(self, other: int) -> Word:
        return _binary(">>", other, self)

    def __eq__(self, other: Number) -> Expression:  # type: ignore[override]
        return _compare("==", self, other)

    def __ne__(self, other: Number) -> Expression:  # type: ignore[override]
        return _compare("!=", self, other)

    def __lt__(self, other: Number) -> Expression:
        return _compare("<", self, other)

    def __le__(self, other: Number) -> Expression:
        return _compare("<=", self, other)

    def __gt__(self, other: Number) -> Expression:
        return _compare(">", self, other)

    def __ge__(self, other: Number) -> Expression:
        return _compare(">=", self, other)

    __hash__ = object.__hash__


Number = Word | int

# The SMT-LIB names of each of Python's operators: for unsigned and for signed operands.
_OPERATORS = {
    "+": ("bvadd", "bvadd"),
    "-": ("bvsub", "bvsub"),
    "*": ("bvmul", "bvmul"),
    "//": ("bvudiv", "bvsdiv"),
    "%": ("bvurem", "bvsrem"),
    "&": ("bvand", "bvand"),
    "|": ("bvor", "bvor"),
    "^": ("bvxor", "bvxor"),
    "<<": ("bvshl", "bvshl"),
    ">>": ("bvlshr", "bvashr"),
    "==": ("=", "="),
    "!=": ("distinct", "distinct"),
    "<": ("bvult", "bvslt"),
    "<=": ("bvule", "bvsle"),
    ">": ("bvugt", "bvsgt"),
    ">=": ("bvuge", "bvsge"),
}


def number_of(operand: Word, builder: Builder) -> int:
    """Return the number by which the C library knows a word of a builder's solver."""
    operand._scope.check(builder)
    return operand._number


def checked_integer(given: object, width: int, is_signed: bool | None = None) -> int:
    """Return an integer that fits a width. If is_signed is None, either reading will do."""
    if not hasattr(given, "__index__"):
        raise TypeError(f"{given!r} is not a word or an integer; qprep.word makes a word of bits")
    value = operator.index(given)
    least = 0 if is_signed is False else -(1 << (width - 1))
    end = 1 << (width - 1 if is_signed else width)
    if not least <= value < end:
        kind = {None: "a", False: "an unsigned", True: "a signed"}[is_signed]
        shown = value if value.bit_length() <= 64 else hex(value)
        raise ValueError(f"{shown} does not fit {kind} word of {width} bits")
    return value


def constant(builder: Builder, given: object, width: int, is_signed: bool | None = None) -> Word:
    """Return an integer as a word."""
    value = checked_integer(given, width, is_signed)
    number = builder.handle.literal("constant", hex(value).encode(), width)
    return Word(builder.scope, number, width, ("{}", value))


def _like(model: Word, operand: object, is_signed: bool | None = None) -> Word:
    """Return an operand as a word that has the width of the model."""
    if not isinstance(operand, Word):
        return constant(model._scope.owner, operand, model._width, is_signed)
    if operand._width != model._width:
        raise ValueError(
            f"words of {model._width} and {operand._width} bits do not go together; "
            "use extend or a slice"
        )
    return operand


def _apply(
    name: str, operands: list[Word], width: int | None, form: Form, is_signed: bool = False
) -> Word:
    """Apply an operator of SMT-LIB. If the result's width is None, the library is asked for it."""
    builder = operands[0]._scope.owner
    numbers = array("i", [number_of(operand, builder) for operand in operands])
    number = builder.handle.literal("apply", name.encode(), *c_array(numbers))
    width = width or builder.handle.call("width", number)
    return Word(builder.scope, number, width, form, is_signed)


def _binary(symbol: str, left: Number, right: Number, width: int | None = None) -> Word:
    """Apply one of Python's operators. At least one operand is a word."""
    words = [operand for operand in (left, right) if isinstance(operand, Word)]
    is_shift = symbol in ("<<", ">>")
    if is_shift:
        is_signed = isinstance(left, Word) and left._is_signed
    else:
        is_signed = words[0]._is_signed or words[-1]._is_signed
    names = _OPERATORS[symbol]
    # Where the sign matters, an integer must fit the operator's reading of the bits.
    reading = None if names[0] == names[1] else is_signed
    operands = [
        _like(words[0], left, reading),
        _like(words[0], right, False if is_shift else reading),
    ]
    form = ("{} " + symbol + " {}", left, right)
    return _apply(names[is_signed], operands, width or words[0]._width, form, is_signed)


def _compare(symbol: str, left: Word, right: Number) -> Expression:
    result = _binary(symbol, left, right, width=1)
    return result._bit(0, result._form)


def word(bits: Iterable[Operand]) -> Word:
    """Return the word that has the expressions as its bits, least significant first."""
    given = tuple(bits)
    builder = builder_of(given)
    if builder is None:
        raise ValueError("a word needs a bit that is not constant; Solver.constant makes constants")
    return _word_of(builder, given)


def _word_of(builder: Builder, bits: tuple[Operand, ...]) -> Word:
    literals = array("i", [builder.literal(bit) for bit in bits])
    number = builder.handle.literal("word_of", *c_array(literals))
    return Word(builder.scope, number, len(bits), ("word({})", bits))


def _as_words(operands: tuple[Word | Operand, ...]) -> list[Word]:
    """Return the operands with each expression as a word of one bit."""
    scopes = (operand._scope for operand in operands if isinstance(operand, (Word, Expression)))
    scope = next(filter(None, scopes), None)
    if scope is None:
        raise ValueError("one operand must be a word, a variable or a gate")
    return [each if isinstance(each, Word) else _word_of(scope.owner, (each,)) for each in operands]


def concat(*parts: Word | Operand) -> Word:
    """Join words and single bits. As in SMT-LIB, the first part is the most significant."""
    words = _as_words(parts)
    if len(words) == 1:
        return words[0].unsigned
    template = "concat(" + ", ".join(["{}"] * len(parts)) + ")"
    return _apply("concat", words, sum(map(len, words)), (template, *parts))


def extend(operand: Word | Expression, extra: int) -> Word:
    """Return a word or a single bit with extra bits above it; see Word.extend."""
    return _as_words((operand,))[0].extend(extra)


def apply(name: str, *operands: Word | Operand) -> Word:
    """Apply any operator of SMT-LIB's logic BV, such as "bvsmod" or "rotate_left 3".

    A predicate gives a word of one bit, so apply("bvuaddo", x, y)[0] is an expression.
    """
    c_name(name)  # refuses a zero byte, at which the C library would cut the name
    return _apply(name, _as_words(operands), None, ("apply({}, {})", repr(name), operands))


@overload
def implies(premise: Operand, conclusion: Operand) -> Expression: ...
@overload
def implies(premise: Word, conclusion: Number) -> Word: ...
@overload
def implies(premise: int, conclusion: Word) -> Word: ...
def implies(premise: Operand | Number, conclusion: Operand | Number) -> Expression | Word:
    """Return the expression that the conclusion holds wherever the premise does.

    On words it works bit by bit.
    """
    form = ("implies({}, {})", premise, conclusion)
    model = premise if isinstance(premise, Word) else conclusion
    if not isinstance(model, Word):
        return gate(Gate.OR, (~as_expression(premise), as_expression(conclusion)), form)
    return _apply("bvor", [~_like(model, premise), _like(model, conclusion)], len(model), form)


@overload
def ite(condition: Operand, then: Operand, otherwise: Operand) -> Expression: ...
@overload
def ite(condition: Operand, then: Word, otherwise: Number) -> Word: ...
@overload
def ite(condition: Operand, then: int, otherwise: Word) -> Word: ...
@overload
def ite(condition: Operand, then: Number, otherwise: Number, bits: int) -> Word: ...
def ite(
    condition: Operand, then: Operand | Number, otherwise: Operand | Number, bits: int | None = None
) -> Expression | Word:
    """Return what equals then where the condition holds, and otherwise elsewhere.

    The branches are expressions, or words and integers. Two integers need a width in bits.
    """
    form = ("ite({}, {}, {})", condition, then, otherwise)
    words = [branch for branch in (then, otherwise) if isinstance(branch, Word)]
    if not words and bits is None:
        return gate(Gate.ITE, (condition, as_expression(then), as_expression(otherwise)), form)
    if isinstance(condition, Word):
        raise TypeError("the condition must be an expression, such as word != 0")
    selector = _as_words((condition, *words))[0]
    model = words[0] if bits is None else constant(selector._scope.owner, 0, checked_width(bits))
    operands = [selector, _like(model, then), _like(model, otherwise)]
    return _apply("ite", operands, len(model), form, any(branch._is_signed for branch in words))


def checked_width(bits: int) -> int:
    """Return the width that a caller has asked for."""
    width = c_integer(bits, "the number of bits")
    if width < 1:
        raise ValueError(f"a word has at least one bit, not {width}")
    return width
