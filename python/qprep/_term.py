"""What expressions and words have in common: a lifetime, and a readable form."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from ._expression import Builder

# How a term was made. It is a name, or a template such as "{} + {}" followed by its operands.
Form = str | tuple[Any, ...]

# repr shows this many levels of operators, and this many members of a list.
_SHOWN_DEPTH = 5
_SHOWN_MEMBERS = 8

_Self = TypeVar("_Self")


class Scope:
    """The time from a push to the matching pop. A term lasts as long as its scope."""

    __slots__ = ("numbers", "owner", "popped")

    def __init__(self, owner: Builder) -> None:
        self.owner = owner
        self.popped = False
        # The variables and gates whose expressions belong to this scope.
        self.numbers: list[int] = []

    def check(self, builder: Builder) -> None:
        """Raise an error unless a builder may use the terms of this scope."""
        if self.owner is not builder:
            raise ValueError("the expression or word belongs to another solver")
        if self.popped:
            raise ValueError("the expression or word was made after a push, and was popped")


class Term:
    """An expression or a word. It is immutable, and has no truth value."""

    __slots__ = ("__weakref__", "_form")
    _form: Form

    def __bool__(self) -> bool:
        raise TypeError(
            "an expression or a word has no truth value; write &, | and ~ for and, or and not, "
            "(a < b) & (b < c) for a < b < c, and compare lists as in qprep.ExpressionList(a) == b"
        )

    def __copy__(self: _Self) -> _Self:
        return self

    def __deepcopy__(self: _Self, memo: object) -> _Self:
        return self

    def __repr__(self) -> str:
        return _show(self, _SHOWN_DEPTH, in_brackets=False)


def _show(item: object, depth: int, in_brackets: bool) -> str:
    """Return an operand as text. With in_brackets, an infix operation gets brackets."""
    if isinstance(item, (list, tuple)):
        members = [_show(member, depth - 1, False) for member in item[:_SHOWN_MEMBERS]]
        rest = ["..."] if len(item) > _SHOWN_MEMBERS else []
        return "[" + ", ".join(members + rest) + "]"
    if not isinstance(item, Term):
        is_huge = isinstance(item, int) and item.bit_length() > 64
        return f"{item:#x}" if is_huge else str(item)
    if isinstance(item._form, str):
        return item._form
    if depth <= 0:
        return "..."
    template: str = item._form[0]
    is_call = template[0].isalpha()
    text = template.format(*(_show(operand, depth - 1, not is_call) for operand in item._form[1:]))
    return f"({text})" if in_brackets and template.startswith("{} ") else text
