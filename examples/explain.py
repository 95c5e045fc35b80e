"""Explain why no controller meets a specification, whatever its inputs are."""

import qprep

FIRE, NIGHT, DOOR_OPEN, ALARM = 1, 2, 3, 4
REQUIREMENTS = {
    "a fire opens the door": [-FIRE, DOOR_OPEN],
    "a fire sounds the alarm": [-FIRE, ALARM],
    "the door is shut at night": [-NIGHT, -DOOR_OPEN],
    "the alarm needs a fire": [-ALARM, FIRE],
}

# Each requirement holds only if its selector, a free variable, is assumed.
solver = qprep.Solver(prefix=[("a", [FIRE, NIGHT]), ("e", [DOOR_OPEN, ALARM])])
names = dict(enumerate(REQUIREMENTS, start=10))
for selector, name in names.items():
    solver.add_clause([-selector, *REQUIREMENTS[name]])

assert solver.solve(assumptions=names) is False
core = solver.get_core() or []
for selector in list(core):
    if solver.solve(assumptions=[other for other in core if other != selector]) is False:
        core.remove(selector)
print("conflict:", "; ".join(names[selector] for selector in core))

# With all selectors assumed, the first move is the environment's.
solver.solve(assumptions=[selector if selector in core else -selector for selector in names])
print("inputs:", solver.get_model())
