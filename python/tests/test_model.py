"""Tests of models that are built from named variables and expressions."""

import itertools
import os
import pickle
import random
import unittest
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any

import qprep

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
NAMES = ["k[0]", "k[1]", "k[2]", "u[0]", "u[1]", "y"]
BOTH = (False, True)

# Tells whether a condition holds in a play, which gives each name in NAMES a value.
Condition = Callable[[dict[str, bool]], bool]

# Each operator as it builds an expression, and as it computes a value.
OPERATORS: list[tuple[Callable[..., qprep.Expression], Callable[..., bool]]] = [
    (lambda a, b, c: a & b, lambda a, b, c: a and b),
    (lambda a, b, c: a | ~b, lambda a, b, c: a or not b),
    (lambda a, b, c: a ^ b ^ True, lambda a, b, c: a == b),
    (lambda a, b, c: (a == b) != c, lambda a, b, c: (a == b) != c),
    (qprep.ite, lambda a, b, c: b if a else c),
    (qprep.any_of, lambda *given: any(given)),
    (lambda *given: ~qprep.all_of(given), lambda *given: not all(given)),
    (lambda *given: qprep.at_least(2, given), lambda *given: sum(given) >= 2),
    (lambda *given: qprep.at_most(1, given), lambda *given: sum(given) <= 1),
    (lambda *given: qprep.exactly(1, given), lambda *given: sum(given) == 1),
]


@dataclass
class Node:
    """An expression, with a function that evaluates it without qprep."""

    expression: qprep.Expression
    holds: Condition


def variable_node(solver: qprep.Solver, name: str) -> Node:
    return Node(solver[name], lambda play: play[name])


def random_gate(r: random.Random, nodes: list[Node]) -> Node:
    build, compute = r.choice(OPERATORS)
    inputs = r.sample(nodes, 3)
    expression = build(*(node.expression for node in inputs))
    return Node(expression, lambda play: compute(*(node.holds(play) for node in inputs)))


def either(a: Node, b: Node) -> Node:
    return Node(a.expression | b.expression, lambda play: a.holds(play) or b.holds(play))


class RandomModel:
    """Three random requirements under the prefix "exists k, forall u, exists y"."""

    def __init__(self, seed: int, names: Iterable[str] = ("r0", "r1", "r2")) -> None:
        r = random.Random(seed)
        self.solver = qprep.Solver()
        self.key = self.solver.exists("k", 3)
        self.solver.forall("u", 2)
        self.solver.exists("y")
        nodes = [variable_node(self.solver, name) for name in NAMES]
        for _ in range(8):
            nodes.append(random_gate(r, nodes))
        self.requirements: dict[str, Condition] = {}
        for name in names:
            node = either(*r.sample(nodes, 2))
            self.solver.require(node.expression, name=name)
            self.requirements[name] = node.holds

    def winning_moves(self, names: Iterable[str] | None = None) -> list[tuple[bool, ...]]:
        """Return the values of k that win under the named requirements, by default under all."""
        chosen = list(self.requirements if names is None else names)

        def holds(*values: bool) -> bool:
            play = dict(zip(NAMES, values, strict=True))
            return all(self.requirements[name](play) for name in chosen)

        def wins(k: tuple[bool, ...]) -> bool:
            challenges = itertools.product(BOTH, repeat=2)
            return all(any(holds(*k, *u, y) for y in BOTH) for u in challenges)

        return list(filter(wins, itertools.product(BOTH, repeat=3)))


def connective(kind: str, **fields: Any) -> Any:
    """Return an object that has the attributes of one of PySAT's connectives."""
    return SimpleNamespace(
        type=SimpleNamespace(name=kind), clausify=lambda: None, clauses=[], **fields
    )


class ModelTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def check_optima(self, model: RandomModel, weights: list[int]) -> None:
        costs = [sum(itertools.compress(weights, move)) for move in model.winning_moves()]
        self.assertEqual(model.solver.maximize(model.key, weights), max(costs, default=None))
        self.assertEqual(model.solver.minimize(model.key, weights), min(costs, default=None))

    def check_strategy(self, model: RandomModel) -> None:
        """The strategy must win every play, and start with the solver's move."""
        is_true = bool(model.winning_moves())
        strategy = model.solver.get_strategy()
        assert strategy is not None
        self.assertIs(strategy.truth, is_true)
        move = [model.solver.value(k) for k in model.key]
        for values in itertools.product(BOTH, repeat=len(strategy.inputs)):
            play = dict(zip(strategy.inputs, values, strict=True))
            play.update(strategy(play))
            self.assertIs(all(holds(play) for holds in model.requirements.values()), is_true)
            self.assertEqual(move, [play[name] if is_true else None for name in NAMES[:3]])

    def check_explanation(self, model: RandomModel, names: list[str] | None) -> None:
        """The named requirements must be false together, and true without any one of them."""
        self.assertIs(names is None, bool(model.winning_moves()))
        if names is not None:
            self.assertFalse(model.winning_moves(names))
            for dropped in names:
                self.assertTrue(model.winning_moves(set(names) - {dropped}))

    def test_random_models(self) -> None:
        verdicts = set()
        for seed in range(int(os.environ.get("QPREP_ROUNDS", 120))):
            model = RandomModel(seed)
            moves = model.winning_moves()
            verdicts.add(bool(moves))
            with self.subTest(seed):
                verdict = model.solver.solve([~model.key[0] & model.key[1]])
                self.assertIs(verdict, any(move[:2] == (False, True) for move in moves))
                self.check_optima(model, [1 + seed % 3, 2, 3000 ** (seed % 2)])
                self.check_strategy(model)
                self.check_explanation(model, model.solver.explain())
        self.assertEqual(verdicts, {True, False})

    def test_every_format_holds_the_model(self) -> None:
        endings = [".qcir", ".qdimacs.gz", ".aig", ".qaig", ".dqcir", ".dqdimacs"]
        for seed, ending in enumerate(endings * 4):
            model = RandomModel(seed)
            path = self.folder / f"f{ending}"
            model.solver.write(path)
            self.assertIs(qprep.Solver.from_file(path).solve(), bool(model.winning_moves()))

    def test_dependency_sets_need_their_formats(self) -> None:
        s = qprep.Solver()
        left = s.forall("left")
        right = s.forall("right")
        s.require(s.exists("guess", depends=[left]) ^ right)
        for name in "f.dqcir", "f.dqdimacs":
            s.write(self.folder / name)
            self.assertIs(qprep.Solver.from_file(self.folder / name).solve(), False)
        self.assertRaisesRegex(ValueError, "dependency sets", s.write, self.folder / "f.qcir")
        self.assertRaises(OSError, s.write, self.folder / "missing" / "f.dqcir")

    def test_a_file_gets_the_named_format_or_none(self) -> None:
        s = RandomModel(0).solver
        strategy = s.get_strategy()
        assert strategy is not None
        self.assertRaisesRegex(ValueError, r"\.qcir", s.write, self.folder / "f.v")
        for name in "f.v", "f.qcir.gz":
            self.assertRaisesRegex(ValueError, r"\.aag", strategy.write, self.folder / name)
        self.assertEqual(list(self.folder.iterdir()), [])
        for ending in "aag", "aig":
            strategy.write(self.folder / f"f.{ending}")
            self.assertEqual((self.folder / f"f.{ending}").read_bytes()[:3], ending.encode())

    def test_requirement_names_survive_files(self) -> None:
        awkward = ["plain", "two words", "y", "7", "-k[0]", "f(x) = 50%; #1", "%41", "größer"]
        path = self.folder / "f.qcir"
        explained = set()
        for seed in range(40):
            model = RandomModel(seed, random.Random(seed).sample(awkward, 5))
            solver = model.solver
            for _ in range(2):
                solver.write(path)
                solver = qprep.Solver.from_file(path)
                names = solver.explain()
                self.check_explanation(model, names)
                explained.update(names or [])
        self.assertEqual(explained, set(awkward))

    def test_requirements_of_a_file_mix_with_new_ones(self) -> None:
        s = qprep.Solver()
        s.require(s.exists("door"), name="stays open")
        s.write(self.folder / "f.qcir")
        s = qprep.Solver.from_file(self.folder / "f.qcir")
        self.assertRaises(ValueError, s.require, ~s["door"], name="stays open")
        s.require(~s["door"], name="stays shut")
        self.assertCountEqual(s.explain() or [], ["stays open", "stays shut"])

    def test_bad_input_changes_nothing(self) -> None:
        s = qprep.Solver()
        key = s.exists("key", 2)
        challenge = s.forall("challenge")
        response = s.exists("response")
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
            (ValueError, lambda: key[0] | ~popped),
            (ValueError, lambda: key[0] & qprep.Solver().exists("other")),
            (TypeError, lambda: key[0] and key[1]),
            (TypeError, lambda: key[0] & 1),
            (ValueError, lambda: s.minimize(key, [1, 1.5])),
            (ValueError, lambda: s.minimize(key, [1])),
            (ValueError, lambda: s.minimize([response])),
            (ValueError, lambda: s.get_strategy()({})),
            (ValueError, lambda: s.get_strategy()({"challenge": True, "typo": True})),
        ]:
            self.assertRaises(error, call)
        self.assertEqual(s.prefix, prefix)
        self.assertEqual(s.count_models(), 4)

    def test_depth_is_no_limit(self) -> None:
        s = qprep.Solver()
        x = s.forall("x")
        chain = x
        for _ in range(50001):
            chain = ~chain & True
        s.require(chain ^ x)
        self.assertTrue(s.solve())

    def test_connectives_of_pysat_become_gates(self) -> None:
        x = connective("ATOM", object=1, name=1)
        y = connective("ATOM", object=2, name=2)
        contradictory = [
            connective("OR", subformulas=[x, y]),
            connective("IMPL", left=x, right=y),
            connective("NEG", subformula=y),
        ]
        s = qprep.Solver(clauses=connective("AND", subformulas=contradictory))
        self.assertIs(s.solve(), False)
        differ = connective("XOR", subformulas=[x, y])
        s = qprep.Solver([("a", [1]), ("e", [2])], connective("AND", subformulas=[differ]))
        self.assertIs(s.solve(), True)

    def test_simplify_takes_files_and_solvers(self) -> None:
        path = EXAMPLES / "detour.qdimacs"
        for source in path, str(path), qprep.Solver.from_file(path):
            simpler = qprep.simplify(source, only=["unit", "pure", "qbce"], skip="qbce")
            simpler = pickle.loads(pickle.dumps(simpler))
            self.assertEqual(sorted(simpler.stats["techniques"]), ["pure", "unit"])
            rest = qprep.Solver(simpler.prefix, simpler.clauses)
            self.assertIs(rest.solve(), True)
            self.assertEqual(simpler.extend(rest.get_model()), [1, -2, 3])
        self.assertRaises(ValueError, qprep.simplify, path, only=["typo"])

    def test_keep_outer_keeps_the_fixed_literals(self) -> None:
        kept = qprep.simplify([("e", [1, 2])], [[-1], [1, 2]], keep_outer=True)
        self.assertEqual([assignment["literal"] for assignment in kept.fixed], [-1, 2])
        self.assertEqual(kept.clauses, [[-1], [2]])
