"""Solve and simplify quantified Boolean formulas.

>>> prefix = [("e", [1]), ("a", [2]), ("e", [3])]
>>> with Solver(prefix, clauses=[[1, 2, 3], [1, 2, -3]]) as s:
...     s.solve(), s.get_model(), s.count_models()
(True, [1], 1)

Calls release the GIL and stop on Ctrl-C. The first Solver loads the C library. A process that is
forked after that cannot use qprep, and gets a RuntimeError. With multiprocessing, use the start
method "spawn" or "forkserver".
"""

from ._expression import Expression, ExpressionList, all_of, any_of, at_least, at_most, exactly
from ._simplify import Simplified, simplify
from ._solver import Solver
from ._strategy import Strategy
from ._values import Values
from ._version import __version__
from ._word import Word, apply, concat, extend, implies, ite, word

__all__ = [
    "Expression",
    "ExpressionList",
    "Simplified",
    "Solver",
    "Strategy",
    "Values",
    "Word",
    "__version__",
    "all_of",
    "any_of",
    "apply",
    "at_least",
    "at_most",
    "concat",
    "exactly",
    "extend",
    "implies",
    "ite",
    "simplify",
    "word",
]
