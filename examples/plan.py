"""Find a shortest plan that brings a robot to the right end of a corridor, wherever it starts."""

import qprep

solver = qprep.Solver()
moves, goes_right = solver.exists("moves", 6), solver.exists("right", 6)
at = start = solver.forall("start", 4)
for move, right in zip(moves, goes_right):
    to_right, to_left = [at[0] & False, *at[:2], at[2] | at[3]], [at[0] | at[1], *at[2:], at[3] & False]
    at = [qprep.ite(move, qprep.ite(right, a, b), stay) for a, b, stay in zip(to_right, to_left, at)]
solver.require(~qprep.exactly(1, start) | at[3])

print(solver.minimize(moves), "steps:", end=" ")
print(*("right" if solver.value(right) else "left" for move, right in zip(moves, goes_right) if solver.value(move)))
