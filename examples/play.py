"""Play a game against the solver: take one or two of seven matches, and win by taking the last."""

import qprep

MATCHES = 7
TURNS = range(MATCHES)


def takes_two(turn: int) -> int:
    return 1 + turn


def position(turn: int, matches: int) -> int:
    """The variable for: exactly that many matches are left before the turn."""
    return 100 + 10 * turn + matches


def game() -> qprep.Solver:
    """The solver has the even turns."""
    solver = qprep.Solver(prefix=[("a" if turn % 2 else "e", [takes_two(turn)]) for turn in TURNS])
    solver.add_block("e", [position(turn, left) for turn in range(MATCHES + 1) for left in range(1, MATCHES + 1)])
    solver.add_clause([position(0, MATCHES)])
    for turn in TURNS:
        for left in range(1, MATCHES + 1):
            for taken, move in [(1, -takes_two(turn)), (2, takes_two(turn))]:
                if taken < left:
                    solver.add_clause([-position(turn, left), -move, position(turn + 1, left - taken)])
                elif turn % 2:
                    solver.add_clause([-position(turn, left), -move])  # the opponent must not take the last
    return solver


solver, left = game(), MATCHES
played: list[int] = []
for turn in TURNS:
    if turn % 2:
        move = takes_two(turn)  # the opponent is greedy
    else:
        assert solver.solve(assumptions=played)
        move = next(literal for literal in solver.get_model() or [] if abs(literal) == takes_two(turn))
    played.append(move)
    left = max(left - (2 if move > 0 else 1), 0)
    print("opponent" if turn % 2 else "solver", "leaves", left)
    if left == 0:
        break
