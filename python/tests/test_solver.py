"""Tests of formulas that are given as numbered variables and clauses."""

import copy
import itertools
import os
import random
import runpy
import signal
import threading
import unittest
import warnings
from collections.abc import Collection
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from unittest import mock

import qprep

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PREFIX = [("e", [1, 2, 3]), ("a", [4, 5]), ("e", [6, 7])]


def truth(clauses: list[list[int]], assumed: Collection[int] = ()) -> bool:
    """Evaluate clauses under PREFIX by trying all assignments."""

    def wins(v: int, values: frozenset[int]) -> bool:
        if v > 7:
            return all(values.intersection(clause) for clause in clauses)
        options = [literal for literal in (v, -v) if -literal not in assumed]
        outcomes = (wins(v + 1, values | {literal}) for literal in options)
        is_universal = v in (4, 5)
        return all(outcomes) if is_universal else any(outcomes)

    return wins(1, frozenset())


def random_clauses(r: random.Random, variables: int, count: int) -> list[list[int]]:
    """Return clauses of three literals."""
    return [
        [v * r.choice((1, -1)) for v in r.sample(range(1, variables + 1), 3)] for _ in range(count)
    ]


def hard() -> qprep.Solver:
    """Return a solver whose formula takes far longer to solve than the tests run."""
    return qprep.Solver(clauses=random_clauses(random.Random(1), 800, 3700))


class SolverTest(unittest.TestCase):
    def test_random_formulas(self) -> None:
        for seed in range(150):
            r = random.Random(seed)
            clauses = random_clauses(r, 7, r.randint(3, 11))
            moves = [
                list(m) for m in itertools.product((-1, 1), (-2, 2), (-3, 3)) if truth(clauses, m)
            ]
            with self.subTest(seed), qprep.Solver(PREFIX, clauses) as s:
                self.assertIs(s.solve(), bool(moves))
                self.assertIn(s.get_model(), moves or [None])
                self.assertCountEqual(s.enum_models(), moves)
                self.assertCountEqual(s.enum_models([2]), [m for m in moves if 2 in m])
                self.assertEqual(s.count_models(project=[1]), len({m[0] for m in moves}))
                self.assertIs(s.solve([1, -3]), truth(clauses, [1, -3]))
                self.assertFalse(not s.get_status() and truth(clauses, s.get_core()))
                simplified = qprep.simplify(PREFIX, clauses, effort="fast")
                rest = qprep.Solver(simplified.prefix, simplified.clauses)
                self.assertIs(rest.solve(), bool(moves))
                self.assertIn(simplified.extend(rest.get_model()), moves or [None])

    def test_formula_objects_and_files(self) -> None:
        pcnf = SimpleNamespace(prefix=[1, -2, 3], clauses=[[1, 2, 3], [1, 2, -3]])
        for s in qprep.Solver(pcnf), qprep.Solver(bootstrap_with=pcnf):
            self.assertEqual(s.prefix, [("e", [1]), ("a", [2]), ("e", [3])])
            self.assertEqual(list(s.enum_models()), [[1]])
        s = qprep.Solver.from_file(EXAMPLES / "mirror.qcir")
        self.assertTrue(s.solve(["key[1]"]))
        self.assertEqual([s.name(literal) for literal in s.get_model()], ["-key[0]", "key[1]"])
        self.assertEqual(qprep.Solver([("e", range(1, 101))]).count_models(), 2**100)

    def test_dependency_sets_travel_with_the_prefix(self) -> None:
        prefix = [("a", [1, 2]), ("d", [3, 1]), ("d", [4, 2])]
        blind = [[3, -2], [-3, 2], [4, -1], [-4, 1]]
        s = qprep.Solver(prefix, blind)
        simpler = qprep.simplify(s.prefix, blind, only=[])
        for solver in (
            s,
            qprep.Solver(s.prefix, blind),
            qprep.Solver(simpler.prefix, simpler.clauses),
        ):
            self.assertEqual((solver.solve(), solver.get_model()), (False, None))
        copies = [[3, -1], [-3, 1], [4, -2], [-4, 2]]
        self.assertEqual(qprep.simplify(prefix, copies, only=[]).prefix[-1], ("d", [4, 2]))
        s = qprep.Solver(prefix, copies)
        self.assertEqual((s.solve(), s.get_model()), (True, []))
        self.assertEqual((s.solve([1]), s.get_model()), (True, [3]))

    def test_warnings(self) -> None:
        self.assertWarnsRegex(UserWarning, "no block has 9", qprep.Solver, PREFIX, [[1, 9]])
        with TemporaryDirectory() as folder:
            Path(folder, "f").write_text("p cnf 1 1\n1 0\n1 0\n")
            self.assertWarnsRegex(
                UserWarning, "f:1: the header says", qprep.Solver.from_file, Path(folder, "f")
            )
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            qprep.Solver(clauses=[[1, 9]])

    def test_errors(self) -> None:
        s = qprep.Solver(PREFIX)
        for error, call in [
            (ValueError, lambda: s.add_clause([1, 0])),
            (ValueError, lambda: s.add_clause([2**31])),
            (TypeError, lambda: s.add_clause([1.5])),
            (ValueError, lambda: s.add_block("x", [9])),
            (ValueError, lambda: s.add_block("e", [1])),
            (ValueError, lambda: s.solve([4, -4])),
            (ValueError, lambda: s.add_variables(2**32 + 1, [9])),
            (ValueError, lambda: s.append_formula(SimpleNamespace(prefix=[9, -1], clauses=[[-1]]))),
            (TypeError, lambda: copy.copy(s)),
            (ValueError, lambda: s.solve([99])),
            (ValueError, lambda: s.solve([1], timeout=-1)),
            (RuntimeError, s.pop),
            (FileNotFoundError, lambda: qprep.Solver.from_file("no such file")),
            (ValueError, lambda: qprep.Solver.from_file(__file__)),
            (TimeoutError, lambda: hard().count_models(timeout=0.05)),
        ]:
            self.assertRaises(error, call)
        self.assertEqual((s.count_models(), s.prefix), (8, PREFIX))
        self.assertEqual((s.solve([2, 1, -1]), s.get_core()), (False, [1, -1]))
        self.assertTrue(qprep.Solver(PREFIX, [[1, 4]], memory=4e9).solve(timeout=0))
        s.delete()
        self.assertRaises(ValueError, s.solve)

    def test_other_threads_run_and_interrupt(self) -> None:
        s = hard()
        done = threading.Event()

        def interrupt() -> None:
            while not done.wait(0.05):
                s.interrupt()

        threading.Thread(target=interrupt).start()
        self.assertIsNone(s.solve())
        done.set()

    @unittest.skipUnless(os.name == "posix", "needs signals and fork")
    def test_signals_and_fork(self) -> None:
        s = hard()
        previous_handler = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, previous_handler)
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
            s.solve()
        self.assertIsNone(s.solve(timeout=0.01))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            child = os.fork()
        if child == 0:
            try:
                s.solve()
            except RuntimeError:
                os._exit(7)
            os._exit(1)
        self.assertEqual(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), 7)

    def test_examples_print_what_their_page_says(self) -> None:
        page = (EXAMPLES.parent / "docs" / "examples.md").read_text()
        for name in "play", "plan", "explain", "repair":
            with (
                redirect_stdout(StringIO()) as printed,
                mock.patch("builtins.input", lambda ask: print(ask + "2") or "2"),
            ):
                runpy.run_path(str(EXAMPLES / f"{name}.py"))
            self.assertIn(f"$ python examples/{name}.py\n{printed.getvalue()}```", page)

    def test_simplify_accounts_for_every_variable(self) -> None:
        fates = set()
        deciders = set()
        for seed in range(100):
            clauses = random_clauses(random.Random(seed), 7, 8)
            only = ["unit", "pure", "equiv", "ve"][: 1 + seed % 4]
            simpler = qprep.simplify(PREFIX, clauses, only=only)
            with self.subTest(seed):
                kept = [v for _, block in simpler.prefix for v in block]
                fixed = [abs(assignment["literal"]) for assignment in simpler.fixed]
                removed = [fate["variable"] for fate in simpler.removed]
                self.assertCountEqual(kept + fixed + removed, range(1, 8))
                self.assertIs(simpler.decided_by is None, simpler.truth is None)
                self.assertIs(simpler.stopped == "decided", simpler.truth is not None)
            fates.update(fate["how"] for fate in simpler.removed)
            deciders.add(simpler.decided_by)
        self.assertLessEqual({"eliminated", "unused"}, fates)
        self.assertLessEqual({None, "ve"}, deciders)
