"""The forms in which an objective may be given."""

from __future__ import annotations

from collections.abc import Iterable

from ._expression import Expression
from ._library import checked_weights
from ._model import Literal
from ._word import Word

# A word, an expression, or a list of literals and words.
Objective = Word | Expression | Iterable[Literal | Word]

# The weights of one optimisation add up to at most 2**62, so that is the widest word that it takes.
WIDEST = 62


def weighted_bits(
    objective: Objective, weights: Iterable[int] | None
) -> tuple[list[Literal], list[int]]:
    """Return literals and their weights, whose total is the value of an objective."""
    if isinstance(objective, str):
        raise TypeError("an objective is a word, an expression or a list")
    if isinstance(objective, (Word, Expression)):
        objective = [objective]
    items: list[Literal | Word] = list(objective)
    literals: list[Literal] = []
    bit_weights: list[int] = []
    for item, weight in zip(items, checked_weights(weights, len(items)), strict=True):
        if not isinstance(item, Word):
            literals.append(item)
            bit_weights.append(weight)
            continue
        if len(item) > WIDEST:
            raise ValueError(f"a word of more than {WIDEST} bits must be the whole objective")
        literals.extend(item)
        bit_weights.extend(weight << position for position in range(len(item)))
        if item._is_signed:
            bit_weights[-1] *= -1
    return literals, bit_weights


def digits_of(word: Word) -> list[Word]:
    """Cut a word into slices of at most WIDEST bits, most significant first."""
    digits = [word[max(end - WIDEST, 0) : end] for end in range(len(word), 0, -WIDEST)]
    if word._is_signed:
        digits[0] = digits[0].signed
    return digits
