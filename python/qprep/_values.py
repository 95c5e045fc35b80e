"""Values of variables and words, by name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ._term import Term


class Values(dict[str, Any]):
    """A dictionary from names to values: True or False for a variable, and an integer for a word.

    Indexing also takes the variable or the word itself, or a list of them.
    """

    def __getitem__(self, key: object) -> Any:
        if isinstance(key, (list, tuple)):
            return [self[member] for member in key]
        return super().__getitem__(name_of(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(name_of(key))

    def get(self, key: object, default: Any = None, /) -> Any:
        return super().get(name_of(key), default)

    @classmethod
    def of_bits(cls, bits: Mapping[str, bool], widths: Mapping[str, int]) -> Values:
        """Return the values of variables, with the bits of each whole word as one integer."""
        values = cls()
        for name in group_words(bits, widths):
            if name in bits:
                values[name] = bits[name]
            else:
                values[name] = sum(bits[f"{name}[{i}]"] << i for i in range(widths[name]))
        return values


def name_of(key: object) -> str:
    """Return the name of a variable or a word, which may also be given by name or by number."""
    if not isinstance(key, Term):
        return str(key)
    if not isinstance(key._form, str):
        raise ValueError(f"{key!r} is not a variable or a declared word")
    return key._form


def group_words(names: Iterable[str], widths: Mapping[str, int]) -> list[str]:
    """Return names of variables, with the name of each whole word in place of its bits."""
    word_of = {name: name for name in names}
    for word, width in widths.items():
        bits = [f"{word}[{i}]" for i in range(width)]
        if word not in word_of and all(bit in word_of for bit in bits):
            word_of.update(dict.fromkeys(bits, word))
    return list(dict.fromkeys(word_of.values()))
