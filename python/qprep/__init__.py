"""Solve and simplify quantified Boolean formulas.

>>> with Solver(prefix=[("e", [1]), ("a", [2]), ("e", [3])], clauses=[[1, 2, 3], [1, 2, -3]]) as s:
...     s.solve(), s.get_model(), s.count_models()
(True, [1], 1)

Calls release the GIL and stop on Ctrl-C. The library is loaded by the first Solver and does not survive
a fork after that: a child then gets a RuntimeError. Use multiprocessing's "spawn" or "forkserver".
"""

from ._expression import Expression, all_of, any_of, at_least, at_most, exactly, ite
from ._simplify import Simplified, simplify
from ._solver import Solver
from ._strategy import Strategy
from ._version import __version__

__all__ = [
    "Expression",
    "Simplified",
    "Solver",
    "Strategy",
    "__version__",
    "all_of",
    "any_of",
    "at_least",
    "at_most",
    "exactly",
    "ite",
    "simplify",
]
