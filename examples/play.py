"""Play against the solver: take one or two of seven matches in turn, and win by taking the last."""

import qprep

solver = qprep.Solver()
takes_two = [solver.forall(f"two{t}") if t % 2 else solver.exists(f"two{t}") for t in range(7)]
# After turn t, t + 1 matches are gone, and one more for each time that two were taken.
over = [qprep.at_least(6 - turn, takes_two[: turn + 1]) for turn in range(7)]
solver.require(qprep.any_of(over[turn] & ~over[turn - 1] for turn in range(2, 7, 2)))
strategy = solver.get_strategy()
assert strategy is not None

played: dict[str, bool] = {}
while (left := 7 - len(played) - sum(played.values())) > 0:
    name = f"two{len(played)}"
    if len(played) % 2:
        played[name] = input(f"{left} left. Do you take 1 or 2? ").strip() == "2"
    else:
        played |= strategy(played, [name])
        print("The solver takes", min(1 + played[name], left))
print("The solver has the last match.")
