package test

import (
	"strings"
	"testing"

	"qprep/internal/cli"
)

func TestHelpOpensWithExamplesAndFitsATerminal(t *testing.T) {
	w := newWorkspace(t)
	for command := range cli.FlagSets() {
		text := w.run(0, "", strings.Fields(command+" --help")...).stdout
		w.equal(w.run(0, "", strings.Fields("help "+command)...).stdout, text)
		if !strings.HasPrefix(text, "Examples:\n  qprep ") {
			t.Errorf("the help of %q opens with no example:\n%s", command, text)
		}
		w.lacks(text, "true|false", "tick", "epoch", "stand down", "stands down")
		w.contains(text, "\nExit codes:\n  0 ", "\n  2   wrong usage\n")
		for line := range strings.Lines(text) {
			if len(line) > 80+len("\n") {
				t.Errorf("the help of %q has the long line %q", command, line)
			}
		}
	}
	w.contains(w.run(0, "", "-h").stdout, "--keep-outer", "fl-qres", "qprep solve")
	w.lacks(w.run(0, "", "check", "-h").stdout, "\n  10 ")
	w.contains(w.run(0, "", "--version").stdout, "qprep ")
	// solve accepts the main command's flags, but does not list those that have no effect on it.
	w.lacks(w.run(0, "", "solve", "--help").stdout, "--solved")
	w.run(10, "", "solve", "--solved=empty", "detour.qdimacs")
}

func TestWrongUsage(t *testing.T) {
	w := newWorkspace(t)
	for line, message := range map[string]string{
		"--only=units":                     "unit, pure, fl-abs",
		"--timeout=-1":                     "seconds (10",
		"--memory=lots":                    "500M",
		"--effort=max":                     "one of",
		"--frobnicate":                     "unknown flag",
		"--certificate=c":                  "a flag of 'qprep solve' and 'qprep check', not of 'qprep'",
		"a b c":                            "too many files",
		"--map=x - x":                      "two outputs",
		"--max-literals=0":                 "positive",
		"--stats=plan.py plan.py":          "is an input",
		"check guess.qdimacs":              "either --qrat",
		"extend":                           "takes a map",
		"solve --engine=selection --cap=c": "only the abstraction",
		"bench --shard=3/2 .":              "I/N",
	} {
		w.refused(2, message, "", strings.Fields(line)...)
	}
}

func TestAFormatThatIsNotReadIsNamed(t *testing.T) {
	w := newWorkspace(t)
	w.write("half.v", "// an adder\nmodule half(input a, b, output s);\nassign s = a ^ b;\nendmodule\n")
	for _, line := range []string{"half.v", "solve half.v", "check half.v --qrat=p", "split half.v d"} {
		w.refused(1, "half.v:1: this is Verilog, which qprep does not read", "", strings.Fields(line)...)
	}
}

func TestWarningsNameWhatWasForgotten(t *testing.T) {
	w := newWorkspace(t)
	got := w.run(10, "p cnf 3 1 0\na 1 0\n1 2 3 0\n")
	w.contains(got.stderr, "c warning: <stdin>:1: ", "0 after the header", "variables 2, 3 are in no block")
	w.equal(w.run(10, "p cnf 2 1\n1 2 0\n").stderr, "")
	w.equal(w.run(10, "p cnf 0 0\n1 0\n", "-q").stderr, "")
}

func TestRepeatedWarningsAreCounted(t *testing.T) {
	w := newWorkspace(t)
	redefined := "exists(a)\noutput(g)\ng = and(a, typo)\n" +
		strings.Repeat("g = or(a)\ng = and(a, typo)\n", 200)
	warnings := w.run(10, redefined, "as", "quabs").stderr
	w.contains(warnings, "395 more warnings", "typo")
	if lines := strings.Count(warnings, "\n"); lines != 7 {
		t.Errorf("%d lines of warnings:\n%.2000s", lines, warnings)
	}
}

func TestTheLogAccountsForTheRun(t *testing.T) {
	w := newWorkspace(t)
	log := w.run(0, sparse, "--only=unit,fl-abs", "-v").stderr
	const sizes = "c before: 3 variables (1 universal), 2 blocks, 3 clauses, 6 literals\n" +
		"c after:  2 variables (1 universal), 2 blocks, 2 clauses, 4 literals\n"
	w.equal(log[:len(sizes)], sizes)
	w.contains(log, "fixpoint", "c removed the most: unit (1 variable, 1 clause)\n", "\nc unit ")
	w.lacks(log, "fl-abs", "larger")
	for line := range strings.Lines(log) {
		w.equal(line[:2], "c ")
	}
	w.contains(w.run(10, "", "-v", "--only=qbce", "copycat.qdimacs").stderr, "is true", "decided by qbce")
	w.contains(w.run(0, hard(), "-v", "--timeout=1ns").stderr, "the time limit ended the run")
	w.contains(w.run(20, "", "solve", "-v", "--engine=selection", "--no-preprocess", "guess.qdimacs").stderr,
		"decided by selection")

	// Expanding the universal copies the clauses of the inner variables.
	const grows = "p cnf 5 5\na 1 0\ne 2 3 4 5 0\n1 2 3 0\n-1 -2 4 0\n2 -3 5 0\n-2 -4 -5 0\n3 4 5 0\n"
	log = w.run(0, grows, "-v", "--only=expand").stderr
	w.contains(log, "larger than the input", "expand added", "no universal variable is left")
}
