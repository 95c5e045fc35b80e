"""Tests of the operators on expressions and on lists of expressions."""

import copy
import itertools
import operator
import unittest

import qprep

BOTH = (False, True)


class ComparisonTest(unittest.TestCase):
    def test_comparisons_are_gates(self) -> None:
        s = qprep.Solver()
        x = s.forall("x")
        s.require(s.exists("y") == x)
        self.assertIs(s.solve(), True)

        s = qprep.Solver()
        k = s.exists("k")
        s.require(k != s.forall("x"))
        self.assertIs(s.solve(), False)

    def test_every_spelling_has_the_truth_table_of_python(self) -> None:
        # Each spelling works on a list of four variables, and on a list of their values.
        spellings = [
            lambda v, compare: compare(v[0], v[1]),
            lambda v, compare: compare(v[0], v[0]),
            lambda v, compare: compare(v[0], True),
            lambda v, compare: compare(False, v[0] & v[1]),
            lambda v, compare: compare(v[:2], v[2:]),
            lambda v, compare: compare(v, v[::-1]),
            lambda v, compare: compare(v, v.copy()),
            lambda v, compare: compare(v[:0], []),
            lambda v, compare: compare([v[3], True], v[:2]),
            lambda v, compare: compare(v[:1] + [v[1]], [v[2], v[3]]),
            lambda v, compare: v[3] ^ compare(v[:2], v[1:3]),
        ]
        s = qprep.Solver()
        variables = s.exists("v", 4)
        for (i, spelling), compare in itertools.product(
            enumerate(spellings), (operator.eq, operator.ne)
        ):
            with self.subTest(spelling=i, compare=compare):
                expression = spelling(variables, compare)
                self.assertIsInstance(expression, qprep.Expression)
                s.push()
                s.require(expression)
                got = [[literal > 0 for literal in move] for move in s.enum_models()]
                s.pop()
                assignments = map(list, itertools.product(BOTH, repeat=4))
                self.assertCountEqual(got, [v for v in assignments if spelling(v, compare)])

    def test_a_comparison_that_cannot_be_a_gate_is_an_error(self) -> None:
        s = qprep.Solver()
        v = s.exists("v", 3)
        for compare in operator.eq, operator.ne:
            for other in 1, None, "v[0]", v, [v[0]]:
                self.assertRaises(TypeError, compare, v[0], other)
                self.assertRaises(TypeError, compare, other, v[0])
            self.assertRaises(TypeError, compare, v, 5)
            self.assertRaises(TypeError, compare, v, [1, 0, 1])
            self.assertRaises(ValueError, compare, v, v[:2])
            self.assertRaises(ValueError, compare, (v[0],), v)
            self.assertRaises(TypeError, compare, [v[0]], [v[1]])
            self.assertRaises(TypeError, bool, compare(v[0], v[0]))

    def test_expressions_are_keys_and_list_members(self) -> None:
        s = qprep.Solver()
        v = s.exists("v", 2)
        gate = v[0] & v[1]
        table = {v[0]: "first", v[1]: "second", ~v[0]: "-1", ~v[1]: "-2", gate: "gate"}
        keys = [s["v[0]"], copy.copy(v[1]), ~s["v[0]"], ~v[1], ~~gate]
        self.assertEqual([table[key] for key in keys], list(table.values()))
        self.assertNotIn(qprep.Solver().exists("other"), table)
        self.assertEqual((v.index(s["v[1]"]), v.count(v[1]), gate in v), (1, 1, False))

    def test_lists_grow_in_place(self) -> None:
        v = qprep.Solver().exists("v", 2)
        for original in [v[0]], v[:1]:
            grown = original
            grown += v
            self.assertEqual(len(original), 3)

    def test_a_negation_lasts_as_long_as_its_variable(self) -> None:
        s = qprep.Solver()
        negated = ~s.exists("x")
        s.push()
        looked_up = s["x"]
        x = ~negated
        s.pop()
        s.require(x & looked_up)
        self.assertIs(s.solve([negated]), False)

    def test_require_refuses_numbers(self) -> None:
        s = qprep.Solver()
        x = s.exists("x")
        for number in -1, 1, int(x), 1.0, [x]:
            self.assertRaises(TypeError, s.require, number)
        self.assertEqual(s.count_models(), 2)
