"""The forms in which a formula may be given."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any, Protocol, Union, cast

from ._expression import AND, ITE, OR, XOR

Block = tuple[str, Iterable[int]]
# Blocks, where ("d", [y, u1, u2]) lets y depend on just u1 and u2; or as in pyqbf
# one list of variables, the universal ones negative.
Prefix = Union[Iterable[Block], Iterable[int]]


class Formula(Protocol):
    """PySAT's CNF or another of its formulas, or pyqbf's PCNF, which also has a prefix."""

    @property
    def clauses(self) -> Iterable[Iterable[int]]: ...


Clauses = Union[Formula, Iterable[Iterable[int]]]


def blocks_of(prefix: Prefix) -> list[Block]:
    items = list(cast("Iterable[object]", prefix))
    if items and hasattr(items[0], "__index__"):
        signed = [operator.index(item) for item in cast("list[int]", items)]
        return [("a" if negative else "e", [abs(v) for v in run]) for negative, run in groupby(signed, lambda v: v < 0)]
    return cast("list[Block]", items)


def parts_of(formula: Clauses) -> tuple[list[Block], Iterable[Iterable[int]]]:
    """Return the blocks, if it has any, and the clauses."""
    if getattr(formula, "atmosts", None):
        raise ValueError("cardinality constraints must be encoded as clauses first")
    if hasattr(formula, "soft"):
        raise ValueError("a weighted formula is no QBF; add its hard clauses, and see Solver.minimize")
    clauses = formula if isinstance(formula, Iterable) else formula.clauses
    return blocks_of(getattr(formula, "prefix", [])), clauses


def is_gates(formula: object) -> bool:
    """Tell whether this is one of PySAT's atoms or connectives."""
    return hasattr(formula, "clausify") and _kind(formula) not in ("CNF", "")


def _kind(formula: object) -> str:
    return str(getattr(getattr(formula, "type", None), "name", ""))


def _operands(formula: Any) -> list[Any]:
    names = {"NEG": ["subformula"], "IMPL": ["left", "right"], "ITE": ["cond", "cons1", "cons2"]}
    return [getattr(formula, name) for name in names.get(_kind(formula), [])] or getattr(formula, "subformulas", [])


def gates_of(formula: Any, gate: Callable[[int, list[int]], int], variable: Callable[[Any], int]) -> int:
    """Build a formula of PySAT as gates, and return its literal. variable gets an atom or a number."""
    built: dict[int, int] = {}
    stack = [formula]
    while stack:
        top = stack[-1]
        missing = [operand for operand in _operands(top) if id(operand) not in built]
        if missing and id(top) not in built:
            stack.extend(missing)
        elif id(stack.pop()) not in built:
            built[id(top)] = _build(top, [built[id(operand)] for operand in _operands(top)], gate, variable)
    return built[id(formula)]


def _build(top: Any, inputs: list[int], gate: Callable[[int, list[int]], int], variable: Callable[[Any], int]) -> int:
    kind = _kind(top)
    if kind == "ATOM":
        return gate(AND if top.object else OR, []) if isinstance(top.object, bool) else variable(top)
    if kind == "NEG":
        return -inputs[0]
    if kind == "IMPL":
        return gate(OR, [-inputs[0], inputs[1]])
    if kind == "EQ":
        return gate(AND, [-gate(XOR, [inputs[0], other]) for other in inputs[1:]])
    if kind in ("AND", "OR", "XOR", "ITE"):
        return gate({"AND": AND, "OR": OR, "XOR": XOR, "ITE": ITE}[kind], inputs)
    clauses = parts_of(top)[1]
    return gate(AND, [gate(OR, [variable(abs(v)) * (v // abs(v)) for v in clause]) for clause in clauses])
