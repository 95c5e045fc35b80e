"""Find a shortest plan that brings a robot to the right end of a corridor, wherever it starts."""

from itertools import count

import qprep

CELLS = range(4)
START_BITS = [1, 2]


def goes_right(step: int) -> int:
    return 10 * (step + 1)


def at(step: int, cell: int) -> int:
    return 10 * (step + 1) + 1 + cell


# There is a plan, such that for every start, there are positions that follow from both.
prefix: list[tuple[str, list[int]]] = [("e", []), ("a", START_BITS), ("e", [at(0, cell) for cell in CELLS])]
solver = qprep.Solver(prefix)
for cell in CELLS:
    solver.add_clause([-bit if cell >> i & 1 else bit for i, bit in enumerate(START_BITS)] + [at(0, cell)])

for step in count():
    solver.add_variables(1, [goes_right(step)])
    solver.add_variables(3, [at(step + 1, cell) for cell in CELLS])
    for cell in CELLS:
        solver.add_clause([-at(step, cell), -goes_right(step), at(step + 1, min(cell + 1, CELLS[-1]))])
        solver.add_clause([-at(step, cell), goes_right(step), at(step + 1, max(cell - 1, 0))])
    solver.push()
    solver.append_formula([[-at(step + 1, cell)] for cell in CELLS[:-1]])
    if solver.solve():
        print(*("right" if literal > 0 else "left" for literal in solver.get_model() or []))
        break
    solver.pop()
