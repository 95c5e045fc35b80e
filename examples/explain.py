"""Explain why no controller meets a specification."""

import qprep

solver = qprep.Solver()
fire = solver.forall("fire")
night = solver.forall("night")
door_open = solver.exists("door_open")
alarm = solver.exists("alarm")
solver.require(~fire | door_open, name="a fire opens the door")
solver.require(~fire | alarm, name="a fire sounds the alarm")
solver.require(~night | ~door_open, name="the door is shut at night")
solver.require(~alarm | fire, name="the alarm needs a fire")

assert solver.solve() is False
print("conflict:", "; ".join(solver.explain() or []))
# The universal player wins, so the winning move gives inputs for which no output is right.
print("inputs:", *map(solver.name, solver.get_model() or []))
