"""Runs the samples of the manual."""

import doctest
import re
import unittest
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs" / "libraries.md"


class ManualTest(unittest.TestCase):
    def test_the_sessions_print_what_the_page_shows(self) -> None:
        sessions = re.findall(r"```pycon\n(.*?)```", PAGE.read_text(), re.DOTALL)
        test = doctest.DocTestParser().get_doctest("".join(sessions), {}, PAGE.name, None, 0)
        report: list[str] = []
        failed, attempted = doctest.DocTestRunner(verbose=False).run(test, out=report.append)
        self.assertEqual(failed, 0, "".join(report))
        self.assertGreater(attempted, 0)
