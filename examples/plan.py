"""Find a shortest plan that brings a robot to the right end of a corridor, wherever it starts."""

import qprep

STEPS = 6

solver = qprep.Solver()
moves = solver.exists("moves", STEPS)  # whether the robot moves in a step
goes_right = solver.exists("right", STEPS)
start = solver.forall("start", 4)

# at[i] tells whether the robot is in cell i. At a wall it stays where it is.
at = list(start)
for move, right in zip(moves, goes_right, strict=True):
    after_right: list[qprep.Expression | bool] = [False, at[0], at[1], at[2] | at[3]]
    after_left: list[qprep.Expression | bool] = [at[0] | at[1], at[2], at[3], False]
    moved = [qprep.ite(right, after_right[i], after_left[i]) for i in range(4)]
    at = [qprep.ite(move, moved[i], at[i]) for i in range(4)]
solver.require(~qprep.exactly(1, start) | at[3])

length = solver.minimize(moves)
taken = [step for step in range(STEPS) if solver.value(moves[step])]
print(length, "steps:", *("right" if solver.value(goes_right[step]) else "left" for step in taken))
