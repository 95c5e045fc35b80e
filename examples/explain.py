"""Explain why no controller meets a specification, whatever its inputs are."""

import qprep

solver = qprep.Solver()
fire, night = solver.forall("fire"), solver.forall("night")
door_open, alarm = solver.exists("door_open"), solver.exists("alarm")
solver.require(~fire | door_open, name="a fire opens the door")
solver.require(~fire | alarm, name="a fire sounds the alarm")
solver.require(~night | ~door_open, name="the door is shut at night")
solver.require(~alarm | fire, name="the alarm needs a fire")

assert solver.solve() is False
print("conflict:", "; ".join(solver.explain() or []))
print("inputs:", *map(solver.name, solver.get_model() or []))
