"""Play against the solver: take one or two of seven matches in turn, and win by taking the last."""

import qprep

MATCHES = 7

# The solver has the even turns, and you have the odd turns.
solver = qprep.Solver()
takes_two = []
for turn in range(MATCHES):
    name = f"two{turn}"
    takes_two.append(solver.forall(name) if turn % 2 else solver.exists(name))

# After turn t, t + 1 matches are gone, and one more for each turn in which two were taken.
over = [qprep.at_least(MATCHES - 1 - turn, takes_two[: turn + 1]) for turn in range(MATCHES)]
solver.require(qprep.any_of(over[turn] & ~over[turn - 1] for turn in range(2, MATCHES, 2)))
strategy = solver.get_strategy()
assert strategy is not None

played: dict[str, bool] = {}
left = MATCHES
while left > 0:
    turn = len(played)
    name = f"two{turn}"
    if turn % 2:
        played[name] = input(f"{left} left. Do you take 1 or 2? ").strip() == "2"
    else:
        played |= strategy(played, [name])
        print("The solver takes", min(1 + played[name], left))
    left -= 1 + played[name]
print("The solver has the last match.")
