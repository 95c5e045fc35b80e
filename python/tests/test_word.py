"""Tests of words, against Python's integers."""

import itertools
import operator
import pickle
import random
import subprocess
import sys
import unittest
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import qprep

WIDTH = 3
SIZE = 1 << WIDTH
NUMBERS = range(SIZE)


def signed(value: int) -> int:
    return value - SIZE if value >= SIZE // 2 else value


def signed_quotient(a: int, b: int) -> int:
    if b == 0:
        return 1 if signed(a) < 0 else -1
    return int(signed(a) / signed(b))


# Each operator as it builds a word, and as it computes a value before that is cut to the width.
ARITHMETIC: list[tuple[Callable[[Any, Any], Any], Callable[[int, int], int]]] = [
    (operator.add, operator.add),
    (operator.sub, operator.sub),
    (operator.mul, operator.mul),
    (operator.and_, operator.and_),
    (operator.or_, operator.or_),
    (operator.xor, operator.xor),
    (operator.lshift, operator.lshift),
    (operator.rshift, operator.rshift),
    (operator.floordiv, lambda a, b: a // b if b else -1),
    (operator.mod, lambda a, b: a % b if b else a),
    (qprep.implies, lambda a, b: ~a | b),
]
ON_WORDS_ONLY: list[tuple[Callable[[Any, Any], Any], Callable[[int, int], int]]] = [
    (lambda a, b: -a + ~b, lambda a, b: -a + ~b),
    (lambda a, b: (a.signed // b).unsigned, signed_quotient),
    (lambda a, b: (a % b.signed).unsigned, lambda a, b: a - signed_quotient(a, b) * b),
    (lambda a, b: (a.signed >> b).unsigned, lambda a, b: signed(a) >> b),
    (lambda a, b: qprep.concat(a[:1], b[1:]), lambda a, b: (a & 1) << WIDTH - 1 | b >> 1),
    (lambda a, b: a[::-1], lambda a, b: int(f"{a:0{WIDTH}b}"[::-1], 2)),
    (lambda a, b: (a.extend(1) + b.extend(1))[1:], lambda a, b: (a + b) // 2),
    (lambda a, b: a.signed.extend(2)[2:], lambda a, b: signed(a) >> 2),
    (lambda a, b: qprep.ite(a[0] ^ b[-1], a, 5), lambda a, b: a if a & 1 != b >> 2 else 5),
    (
        lambda a, b: qprep.ite(a.signed < b, 1, 6, bits=WIDTH),
        lambda a, b: 1 if signed(a) < signed(b) else 6,
    ),
    (lambda a, b: qprep.extend(a > b, WIDTH - 1), operator.gt),
    (lambda a, b: qprep.word([a[0] & b[1], True, b[2]]), lambda a, b: a & b >> 1 & 1 | 2 | b & 4),
    (lambda a, b: qprep.apply("rotate_left 1", a), lambda a, b: a << 1 | a >> WIDTH - 1),
]
COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]

# A play gives the words k, x and y their values.
Play = tuple[int, int, int]


@dataclass
class Node:
    """A word or an expression, with a function that evaluates it without qprep."""

    term: Any
    value: Callable[[Play], int]


def random_word(r: random.Random, nodes: list[Node]) -> Node:
    a = r.choice(nodes)
    b = r.choice(nodes)
    build, compute = r.choice(ARITHMETIC + ON_WORDS_ONLY)
    if (build, compute) in ARITHMETIC and r.random() < 0.3:
        number = r.choice(NUMBERS)
        a, b = r.sample([a, Node(number, lambda _: number)], 2)
    return Node(build(a.term, b.term), lambda play: compute(a.value(play), b.value(play)) % SIZE)


def random_comparison(r: random.Random, nodes: list[Node]) -> Node:
    a, b = r.sample(nodes, 2)
    compare = r.choice(COMPARISONS)
    return Node(compare(a.term, b.term), lambda play: compare(a.value(play), b.value(play)))


class RandomModel:
    """A random requirement under the prefix "exists k, forall x, exists y"."""

    def __init__(self, seed: int) -> None:
        r = random.Random(seed)
        self.solver = qprep.Solver()
        self.k = self.solver.exists("k", bits=WIDTH)
        self.x = self.solver.forall("x", bits=WIDTH)
        self.y = self.solver.exists("y", bits=WIDTH)
        self.nodes = [
            Node(w, operator.itemgetter(i)) for i, w in enumerate([self.k, self.x, self.y])
        ]
        for _ in range(5):
            self.nodes.append(random_word(r, self.nodes))
        a, b, c = (random_comparison(r, self.nodes) for _ in range(3))
        self.solver.require(qprep.implies(a.term, b.term) & c.term)
        self.holds = lambda play: (not a.value(play) or b.value(play)) and c.value(play)
        self.winning = [k for k in NUMBERS if all(self.is_answered(k, x) for x in NUMBERS)]

    def is_answered(self, k: int, x: int) -> bool:
        return any(self.holds((k, x, y)) for y in NUMBERS)


class WordTest(unittest.TestCase):
    def test_every_operator_on_every_pair_of_values(self) -> None:
        s = qprep.Solver()
        x, y = s.exists("v", 2, bits=WIDTH)
        words = [(build(x, y), compute) for build, compute in ARITHMETIC + ON_WORDS_ONLY]
        for a, b in itertools.product(NUMBERS, repeat=2):
            self.assertIs(s.solve({x: a, "v[1]": b}), True)
            for term, compute in words:
                self.assertEqual(s.value(term), compute(a, b) % SIZE, (term, a, b))
            for compare in COMPARISONS:
                got = s.value([compare(x, y), compare(a, y), compare(x.signed, signed(b))])
                self.assertEqual(got, [compare(a, b), compare(a, b), compare(signed(a), signed(b))])
            self.assertEqual(s.value(x.signed), signed(a))

    def check_strategy(self, model: RandomModel) -> None:
        strategy = pickle.loads(pickle.dumps(model.solver.get_strategy()))
        if model.winning:
            for x in NUMBERS:
                answer = strategy({model.x: x})
                self.assertCountEqual(answer, ["k", "y"])
                self.assertTrue(model.holds((answer[model.k], x, answer["y"])))
        else:
            for k in NUMBERS:
                self.assertFalse(model.is_answered(k, strategy({"k": k}, [model.x])["x"]))

    def check_losing_move(self, model: RandomModel, k: int) -> None:
        s = model.solver
        for assumptions in [model.k == k], {model.k: k}:
            self.assertIs(s.solve(assumptions), False)  # type: ignore[arg-type]
            x = s.value(model.x)
            assert x is not None
            self.assertFalse(model.is_answered(k, x))
            counterexample = s.get_counterexample()
            assert counterexample is not None
            self.assertEqual(counterexample["k"], k)
            self.assertFalse(model.is_answered(k, counterexample[model.x]))

    def test_random_models(self) -> None:
        verdicts = set()
        for seed in range(150):
            model = RandomModel(seed)
            s = model.solver
            verdicts.add(bool(model.winning))
            with self.subTest(seed):
                self.assertEqual(s.count_models(project=[model.k]), len(model.winning))
                self.assertEqual(s.maximize(model.k), max(model.winning, default=None))
                self.assertIs(s.solve(), bool(model.winning))
                self.assertIn(s.value(model.k), model.winning or [None])
                self.check_strategy(model)
                for k in sorted(set(NUMBERS).difference(model.winning))[-1:]:
                    self.check_losing_move(model, k)
        self.assertEqual(verdicts, {True, False})

    def test_contradictory_assumptions_have_no_counterexample(self) -> None:
        model = RandomModel(0)
        self.assertIs(model.solver.solve([model.k[0], ~model.k[0]]), False)
        self.assertIsNone(model.solver.value(model.x))

    def test_equal_terms_are_one_gate(self) -> None:
        s = qprep.Solver()
        x, y, z = s.exists("v", 3, bits=16)
        self.assertIs((x + y) * z == 7, z * y + x * z == 7)
        self.assertIs((x + y - x)[5], y[5])
        self.assertIs(qprep.word(x) < y, x < y)

    def test_quantified_words_are_simplified_before_they_are_blasted(self) -> None:
        # An engine on bits would have to reason about multipliers of 64 bits.
        s = qprep.Solver()
        a, b = s.exists("coefficient", 2, bits=64)
        x = s.forall("x", bits=64)
        y = s.exists("y", bits=64)
        s.require((y == a * x + b) & (y == (x + 3) * 1234567))
        self.assertIs(s.solve(timeout=60), True)
        self.assertEqual(s.value([a, b]), [1234567, 3 * 1234567])

    def test_objectives_with_words_gates_and_any_weights(self) -> None:
        for seed in range(40):
            r = random.Random(seed)
            s = qprep.Solver()
            x, y = s.exists("v", 2, bits=WIDTH)
            s.require(s.forall("u", bits=WIDTH) & x != y)
            weights = [r.randint(-5, 5) for _ in range(4)]
            totals = [
                sum(map(operator.mul, weights, [signed(a), a * b % SIZE, a < b, b & 1]))
                for a, b in itertools.product(NUMBERS, repeat=2)
                if b & ~a
            ]
            objective = [x.signed, x * y, x < y, y[0]]
            for optimize, best in (s.minimize, min), (s.maximize, max):
                self.assertEqual(optimize(objective, weights), best(totals), seed)
                reached = sum(map(operator.mul, weights, s.value(objective) or []))
                self.assertEqual(reached, best(totals), seed)

    def test_an_objective_may_be_wider_than_a_machine_word(self) -> None:
        s = qprep.Solver()
        x = s.exists("x", bits=130)
        s.require((x >= 2**100 + 5) & (x <= 2**129 + 9))
        self.assertEqual([s.minimize(x), s.value(x)], [2**100 + 5] * 2)
        self.assertEqual(s.maximize(x), 2**129 + 9)
        self.assertEqual(s.minimize(x.signed), -(2**129))
        self.assertIsNone(s.minimize(x, assumptions=[x == 0]))
        self.assertRaises(ValueError, s.minimize, [x, x])

    def test_requirements_between_queries(self) -> None:
        for seed in range(40):
            model = RandomModel(seed)
            found = []
            while model.solver.solve():
                found.append(model.solver.value(model.k))
                model.solver.require(model.k != (found[-1] or 0))
            self.assertCountEqual(found, model.winning, seed)

    def test_the_constants_of_a_script_are_words(self) -> None:
        script = """(declare-const on Bool) (declare-const |the mask| (_ BitVec 8))
            (assert on)
            (assert (forall ((x (_ BitVec 8))) (= (bvand x |the mask|) (bvurem x #x10))))"""
        with TemporaryDirectory() as folder:
            path = Path(folder, "f.smt2")
            path.write_text(script)
            s = qprep.Solver.from_file(path)
        mask = s["the%20mask"]
        self.assertIs(s.solve(), True)
        self.assertEqual(s.value([s["on"], mask, mask + 1]), [True, 15, 16])
        self.assertIs(s.solve([mask > 15]), False)
        simpler = qprep.simplify(s)
        model = simpler.extend(qprep.Solver(simpler.prefix, simpler.clauses).get_model(), True)
        self.assertEqual(model, [1, 2, 3, 4, 5, -6, -7, -8, -9])

    def test_weighted_counts(self) -> None:
        functions = [qprep.at_least, qprep.at_most, qprep.exactly]
        comparisons = [operator.ge, operator.le, operator.eq]
        for seed in range(30):
            r = random.Random(seed)
            s = qprep.Solver()
            chosen = s.exists("chosen", 4)
            weights = [r.randint(-3, 4) * 1000 ** (seed % 3) for _ in chosen]
            subsets = itertools.product((False, True), repeat=4)
            totals = [sum(itertools.compress(weights, subset)) for subset in subsets]
            k = r.choice(totals) + r.choice([0, 0, -1, 1])
            for function, compare in zip(functions, comparisons, strict=True):
                count = s.count_models([function(k, chosen, weights)])
                self.assertEqual(count, sum(compare(total, k) for total in totals), seed)

    def test_words_last_as_long_as_their_level(self) -> None:
        s = qprep.Solver()
        x = s.exists("x", bits=4)
        square = x * x
        for wanted, roots in (9, 4), (2, 0), (0, 4):
            s.push()
            inner = s.exists("inner", bits=4)
            lowest = x[0]
            s.require((square == inner) & (inner == wanted))
            self.assertEqual(s.count_models(), roots)
            s.pop()
            self.assertRaises(ValueError, operator.add, inner, x)
            self.assertRaises(ValueError, s.word, "inner")
            self.assertEqual(s.count_models([lowest & (square == 1)]), 4)

    def test_a_word_in_a_dependency_set(self) -> None:
        s = qprep.Solver()
        x = s.forall("x", bits=2)
        y = s.forall("y", bits=2)
        guess = s.exists("guess", bits=2, depends=[x])
        self.assertIs(s.solve([guess == x + 1]), True)
        self.assertIs(s.solve([guess == y]), False)
        self.assertRaises(ValueError, s.get_counterexample)

    def test_repr_reads_like_the_model(self) -> None:
        s = qprep.Solver()
        x = s.exists("x", bits=8)
        key = s.exists("key", 2)
        for text in [
            "(x & 15) == (x % 16)",
            "x.signed < -3",
            "qprep.ite(~key[0] | x[7], x[0:4], 1)",
            "qprep.at_most(2, [key[0], ~(key[0] ^ key[1])], [1, 5])",
        ]:
            term = eval(text, {"qprep": qprep, "x": x, "key": key})
            self.assertEqual(repr(term), text.removeprefix("qprep."))
        for _ in range(10000):
            x = x ^ (x + 1)
        self.assertLess(len(repr(x)), 400)

    def test_bad_input(self) -> None:
        s = qprep.Solver()
        x = s.exists("x", bits=8)
        u = s.forall("u", bits=4)
        s.require(x[:4] >= u)
        strategy = s.get_strategy()
        assert strategy is not None
        s.solve()
        calls: list[tuple[type[Exception], Callable[[], object]]] = [
            (ValueError, lambda: x + u),
            (ValueError, lambda: x == 256),
            (ValueError, lambda: x + -129),
            (ValueError, lambda: x < -1),
            (ValueError, lambda: x.signed < 128),
            (ValueError, lambda: x[4:4]),
            (ValueError, lambda: x.extend(-1)),
            (ValueError, lambda: x + qprep.Solver().exists("x", bits=8)),
            (ValueError, lambda: qprep.apply("bvplus", x, x)),
            (ValueError, lambda: s.exists("x")),
            (ValueError, lambda: s.exists("y", bits=0)),
            (ValueError, lambda: s.exists("y", bits=2**30)),
            (ValueError, lambda: s.value(u)),
            (ValueError, lambda: s.solve({x: 256})),
            (ValueError, lambda: strategy({u: 16})),
            (ValueError, lambda: strategy({u + 1: 1})),
            (IndexError, lambda: x[8]),
            (TypeError, lambda: x + 1.0),  # type: ignore[operator]
            (TypeError, lambda: x == x[0]),
            (TypeError, lambda: 1 < x < 5),
            (TypeError, lambda: s.require(x)),  # type: ignore[arg-type]
            (TypeError, lambda: s.solve([x])),  # type: ignore[list-item]
            (TypeError, lambda: qprep.ite(x[0], 1, 2)),
        ]
        for i, (error, call) in enumerate(calls):
            with self.subTest(i):
                self.assertRaises(error, call)
        self.assertEqual(s.count_models(), 16)

    def test_a_strategy_takes_a_word_with_assumed_bits(self) -> None:
        s = qprep.Solver()
        x = s.forall("x", bits=4)
        s.require(s.exists("y", bits=4) == x + 1)
        s.solve([x[3]])
        strategy = s.get_strategy()
        assert strategy is not None
        self.assertEqual([strategy({x: n})["y"] for n in (8, 11, 15)], [9, 12, 0])

    def test_a_strategy_works_in_another_process(self) -> None:
        s = qprep.Solver()
        x = s.forall("x", bits=70)
        s.require(s.exists("y", bits=70) == ~x)
        program = "import pickle, sys; print(pickle.load(sys.stdin.buffer)({'x': 5})['y'])"
        stored = pickle.dumps(s.get_strategy())
        printed = subprocess.check_output([sys.executable, "-c", program], input=stored)
        self.assertEqual(int(printed), 2**70 - 6)
