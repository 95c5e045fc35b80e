"""The forms in which a prefix and clauses may be given."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from itertools import groupby
from typing import Protocol, cast

# A quantifier "e" or "a" with its variables, or ("d", [y, u1, u2]) for an existential y that
# depends on just u1 and u2.
Block = tuple[str, Iterable[int]]

# A list of blocks, or as in pyqbf one list of variables in which the universal ones are negative.
Prefix = Iterable[Block] | Iterable[int]


class Formula(Protocol):
    """A formula object of PySAT, such as CNF, or pyqbf's PCNF, which also has a prefix."""

    @property
    def clauses(self) -> Iterable[Iterable[int]]: ...


Clauses = Formula | Iterable[Iterable[int]]


def blocks_of(prefix: Prefix) -> list[Block]:
    """Return a prefix in either form as a list of blocks."""
    items = list(cast("Iterable[object]", prefix))
    is_list_of_numbers = bool(items) and hasattr(items[0], "__index__")
    if not is_list_of_numbers:
        return cast("list[Block]", items)
    signed = [operator.index(item) for item in cast("list[int]", items)]
    return [
        ("a" if is_universal else "e", [abs(v) for v in variables])
        for is_universal, variables in groupby(signed, lambda v: v < 0)
    ]


def blocks_and_clauses(formula: Clauses) -> tuple[list[Block], Iterable[Iterable[int]]]:
    """Return a formula's blocks, if it has any, and its clauses."""
    if getattr(formula, "atmosts", None):
        raise ValueError("cardinality constraints must be encoded as clauses first")
    if hasattr(formula, "soft"):
        raise ValueError(
            "a weighted formula is not a QBF; add its hard clauses, and see Solver.minimize"
        )
    clauses = formula if isinstance(formula, Iterable) else formula.clauses
    return blocks_of(getattr(formula, "prefix", [])), clauses
