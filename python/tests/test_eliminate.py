"""Tests of quantifier elimination."""

import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

import qprep


class EliminateTest(unittest.TestCase):
    def setUp(self) -> None:
        # The answer must copy the challenge, so the moves with key[0] != key[1] and key[2] win.
        self.solver = qprep.Solver()
        self.key = self.solver.exists("key", 3)
        challenge = self.solver.forall("challenge")
        answer = self.solver.exists("answer")
        self.solver.require(answer == challenge)
        self.solver.require(qprep.ite(answer, self.key[0] ^ self.key[1], self.key[2]))

    def models_of(self, path: Path) -> list[list[str]]:
        written = qprep.Solver.from_file(path)
        return sorted([written.name(literal) for literal in m] for m in written.enum_models())

    def test_the_expression_holds_for_every_winning_move(self) -> None:
        wins = self.solver.eliminate()
        self.assertEqual(self.solver.count_models(assumptions=[wins]), 2)
        self.assertIs(self.solver.solve(assumptions=[~wins]), False)

    def test_the_file_has_only_the_winning_moves(self) -> None:
        with TemporaryDirectory() as folder:
            path = Path(folder, "wins.qcir")
            self.solver.eliminate(path=path)
            moves = [["-key[0]", "key[1]", "key[2]"], ["key[0]", "-key[1]", "key[2]"]]
            self.assertEqual(self.models_of(path), moves)
            self.solver.eliminate(assumptions=[self.key[0]], project=[self.key[1]], path=path)
            self.assertEqual(self.models_of(path), [["-key[1]"]])

    def test_only_the_first_block_can_be_kept(self) -> None:
        self.assertRaises(ValueError, self.solver.eliminate, project=["challenge"])
