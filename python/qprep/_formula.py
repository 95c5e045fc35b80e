"""The forms in which a formula may be given."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from itertools import groupby
from typing import Protocol, Union, cast

Block = tuple[str, Iterable[int]]
# Blocks; or as in pyqbf one list of variables, the universal ones negative.
Prefix = Union[Iterable[Block], Iterable[int]]


class Formula(Protocol):
    """PySAT's CNF, or pyqbf's PCNF, which also has a prefix."""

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
    clauses = getattr(formula, "clauses", formula)
    return blocks_of(getattr(formula, "prefix", [])), cast("Iterable[Iterable[int]]", clauses)
