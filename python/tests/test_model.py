import itertools
import os
import pickle
import random
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import qprep

NAMES = ["k[0]", "k[1]", "k[2]", "u[0]", "u[1]", "y"]
BOTH = (False, True)
OPERATORS = [
    (lambda a, b, c: a & b, lambda a, b, c: a and b),
    (lambda a, b, c: a | ~b, lambda a, b, c: a or not b),
    (lambda a, b, c: a ^ b ^ True, lambda a, b, c: a == b),
    (qprep.ite, lambda a, b, c: b if a else c),
    (qprep.any_of, lambda *given: any(given)),
    (lambda *given: ~qprep.all_of(given), lambda *given: not all(given)),
    (lambda *given: qprep.at_least(2, given), lambda *given: sum(given) >= 2),
    (lambda *given: qprep.at_most(1, given), lambda *given: sum(given) <= 1),
    (lambda *given: qprep.exactly(1, given), lambda *given: sum(given) == 1),
]


def random_model(seed):
    """Return a solver, its key, and its requirements by name as functions of a play."""
    r, s = random.Random(seed), qprep.Solver()
    key = s.exists("k", 3)
    variables = [*key, *s.forall("u", 2), s.exists("y")]
    nodes = [(v, lambda play, name=name: play[name]) for v, name in zip(variables, NAMES)]
    for _ in range(8):
        (build, compute), inputs = r.choice(OPERATORS), r.sample(nodes, 3)
        evaluate = lambda play, compute=compute, inputs=inputs: compute(*(f(play) for _, f in inputs))  # noqa: E731
        nodes.append((build(*(e for e, _ in inputs)), evaluate))
    required = {}
    for i in range(3):
        (a, f), (b, g) = r.sample(nodes, 2)
        s.require(a | b, name=f"r{i}")
        required[f"r{i}"] = lambda play, f=f, g=g: f(play) or g(play)
    return s, key, required


def winning(functions):
    def holds(*values):
        return all(f(dict(zip(NAMES, values))) for f in functions)

    answers = list(itertools.product(BOTH, repeat=2))
    return [k for k in itertools.product(BOTH, repeat=3) if all(any(holds(*k, *u, y) for y in BOTH) for u in answers)]


def connective(kind, **fields):
    """Return an object in the shape of PySAT's formulas, whose clauses are only those of the top gate."""
    return SimpleNamespace(type=SimpleNamespace(name=kind), clausify=lambda: None, clauses=[], **fields)


class ModelTest(unittest.TestCase):
    def test_random_models(self):
        seen = set()
        for seed in range(int(os.environ.get("QPREP_ROUNDS", 120))):
            (s, key, required), weights = random_model(seed), [1 + seed % 3, 2, 3000 ** (seed % 2)]
            moves = winning(required.values())
            costs = [sum(w for w, value in zip(weights, move) if value) for move in moves]
            with self.subTest(seed):
                self.assertIs(s.solve([~key[0] & key[1]]), any(m[:2] == (False, True) for m in moves))
                self.assertEqual(s.maximize(key, weights), max(costs, default=None))
                self.assertEqual(s.minimize(key, weights), min(costs, default=None))
                strategy, core = s.get_strategy(), s.explain()
                seen.add(strategy.truth)
                for values in itertools.product(BOTH, repeat=len(strategy.inputs)):
                    play = dict(zip(strategy.inputs, values))
                    play.update(strategy(play))
                    self.assertIs(all(f(play) for f in required.values()), bool(moves))
                    self.assertEqual([play[name] if moves else None for name in NAMES[:3]], [s.value(k) for k in key])
                self.assertIs(core is None, bool(moves))
                for dropped in [None, *core] if core else []:
                    self.assertIs(not winning([required[name] for name in core if name != dropped]), dropped is None)
        self.assertEqual(seen, {True, False})

    def test_every_format_holds_the_model(self):
        with TemporaryDirectory() as folder:
            for seed, ending in enumerate([".qcir", ".qdimacs.gz", ".aig", ".qaig", ".dqcir", ".dqdimacs"] * 4):
                (s, _, required), path = random_model(seed), Path(folder, "f" + ending)
                s.write(path)
                self.assertIs(qprep.Solver.from_file(path).solve(), bool(winning(required.values())))
            s = qprep.Solver()
            left, right = s.forall("left"), s.forall("right")
            s.require(s.exists("guess", depends=[left]) ^ right)
            for ending in ".dqcir", ".dqdimacs":
                s.write(Path(folder, "f" + ending))
                self.assertIs(qprep.Solver.from_file(Path(folder, "f" + ending)).solve(), False)
            self.assertRaisesRegex(ValueError, "dependency sets", s.write, Path(folder, "f.qcir"))
            self.assertRaises(OSError, s.write, Path(folder, "missing", "f.dqcir"))

    def test_bad_input_changes_nothing(self):
        s = qprep.Solver()
        key, challenge, response = s.exists("key", 2), s.forall("challenge"), s.exists("response")
        s.require(challenge ^ response, name="opens")
        s.push()
        popped = key[0] & s.exists("late")
        s.pop()
        prefix = s.prefix
        for error, call in [
            (ValueError, lambda: s.exists("challenge")),
            (ValueError, lambda: s.forall("key", 3)),
            (ValueError, lambda: s.exists("two words")),
            (ValueError, lambda: s.exists("y", depends=[response])),
            (ValueError, lambda: s.require(~key[0], name="opens")),
            (ValueError, lambda: s.require("unknown")),
            (ValueError, lambda: s.require(popped)),
            (ValueError, lambda: key[0] | popped),
            (ValueError, lambda: key[0] & qprep.Solver().exists("other")),
            (TypeError, lambda: key[0] and key[1]),
            (TypeError, lambda: key[0] & 1),
            (ValueError, lambda: s.minimize(key, [1, 0])),
            (ValueError, lambda: s.minimize(key, [1, 1.5])),
            (ValueError, lambda: s.minimize(key, [1])),
            (ValueError, lambda: s.minimize([response])),
            (ValueError, lambda: s.get_strategy()({})),
            (ValueError, lambda: s.get_strategy()({"challenge": True, "typo": True})),
        ]:
            self.assertRaises(error, call)
        self.assertEqual((s.prefix, s.count_models()), (prefix, 4))

    def test_depth_is_no_limit(self):
        s = qprep.Solver()
        x = chain = s.forall("x")
        for _ in range(50001):
            chain = ~chain & True
        s.require(chain ^ x)
        self.assertTrue(s.solve())

    def test_connectives_of_pysat_become_gates(self):
        x, y = (connective("ATOM", object=v, name=v) for v in (1, 2))
        differ, not_y = connective("XOR", subformulas=[x, y]), connective("NEG", subformula=y)
        either = connective("OR", subformulas=[x, y])
        f = connective("AND", subformulas=[either, connective("IMPL", left=x, right=y), not_y])
        self.assertIs(qprep.Solver(clauses=f).solve(), False)
        self.assertIs(qprep.Solver([("a", [1]), ("e", [2])], connective("AND", subformulas=[differ])).solve(), True)

    def test_simplify_takes_files_and_solvers(self):
        path = Path(__file__).resolve().parents[2] / "examples" / "detour.qdimacs"
        for source in path, str(path), qprep.Solver.from_file(path):
            simpler = pickle.loads(pickle.dumps(qprep.simplify(source, only=["unit", "pure", "qbce"], skip="qbce")))
            self.assertEqual(sorted(simpler.stats["techniques"]), ["pure", "unit"])
            rest = qprep.Solver(simpler.prefix, simpler.clauses)
            self.assertEqual((rest.solve(), simpler.extend(rest.get_model())), (True, [1, -2, 3]))
        kept = qprep.simplify([("e", [1, 2])], [[-1], [1, 2]], keep_outer=True)
        self.assertEqual(([f["literal"] for f in kept.fixed], kept.clauses), ([-1, 2], [[-1], [2]]))
        self.assertRaises(ValueError, qprep.simplify, path, only=["typo"])
