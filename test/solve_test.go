package test

import (
	"strings"
	"testing"

	"qprep/preprocess"
	"qprep/qdimacs"
)

// detourAnswer is the only right answer for detour.qdimacs.
const detourAnswer = "s cnf 1 6 6\nV 1 0\nV -2 0\nV 3 0\n"

func TestSolve(t *testing.T) {
	w := newWorkspace(t)
	const universalWins = "p cnf 2 2\na 1 0\ne 2 0\n-1 2 0\n-1 -2 0\n"
	for _, name := range []string{"auto", "abstraction", "selection", "strategy"} {
		engine := "--engine=" + name
		w.equal(w.run(20, "", "solve", engine, "--no-preprocess", "guess.qdimacs").stdout, "s cnf 0 6 5\n")
		w.equal(w.run(20, universalWins, "--threads=1", "solve", engine).stdout, "s cnf 0 2 2\nV 1 0\n")
	}
	for file, magic := range map[string]string{"c.aag": "aag ", "c.aig": "aig "} {
		got := w.run(10, "", "solve", "--certificate="+file, "--map=m", "--stats=s", "detour.qdimacs")
		w.equal(got.stdout, detourAnswer)
		w.equal(w.read(file)[:len(magic)], magic)
		w.verified("true", "detour.qdimacs", "--certificate="+file)
		w.refused(1, file+": ", "", "check", "guess.qdimacs", "--certificate="+file)
	}
	w.equal(w.run(10, "", "extend", "m").stdout, detourAnswer)
}

func TestALimitGivesNoVerdict(t *testing.T) {
	w := newWorkspace(t)
	for limit, stop := range map[string]preprocess.Stop{
		"--timeout=0.1": preprocess.StopTimeout,
		"--memory=1M":   preprocess.StopMemory,
	} {
		got := w.run(0, hard(), "solve", limit, "--certificate=none.aag", "--stats=s")
		w.equal(got.stdout, "s cnf -1 800 3700\n")
		w.absent("none.aag")
		if stats := w.stats("s"); stats.Stopped != stop || stats.Status != qdimacs.Unknown {
			t.Errorf("%s: %+v", limit, stats)
		}
	}
}

func TestExtend(t *testing.T) {
	w := newWorkspace(t)
	w.run(10, "", "--map=decided", "detour.qdimacs")
	w.equal(w.run(10, "", "extend", "decided").stdout, detourAnswer)
	w.equal(w.run(10, "s cnf 1 1 1\nV 1 0\n", "extend", "decided", "-").stdout, detourAnswer)
	w.refused(1, "does not belong", "UNSAT\n", "extend", "decided", "-")

	// Variable 2 is pure, and 3 becomes 2.
	w.run(0, "", "--only=pure", "--keep=0", "--map=open", "detour.qdimacs")
	w.equal(w.run(20, "UNSAT\n", "extend", "open", "-").stdout, "s cnf 0 6 6\n")
	w.equal(w.run(0, "s cnf -1\n", "extend", "open").stdout, "s cnf -1 6 6\n")
	w.refused(1, "variable 99 is not in the outermost block", "SAT\nV 99 0\n", "extend", "open", "-")
	w.refused(1, "it is for 70 variables", "s cnf 1 70 2\n", "extend", "open", "-")
	w.refused(1, "no verdict", "", "extend", "open", "-")
	w.write("cut", strings.TrimSuffix(w.read("open"), "end\n"))
	w.refused(1, "cut off", "SAT\n", "extend", "cut", "-")
}

func TestExtendReadsEveryDialectAndInventsNoMove(t *testing.T) {
	w := newWorkspace(t)
	w.run(0, "p cnf 2 1\ne 1 2 0\n1 2 0\n", "--only=", "--map=m")
	for _, answer := range []string{
		"V -1 2 0\nr SAT\n",
		"v -1 +2\ns cnf 1\n",
		"V 2\nc Satisfiable\n",
		"SATISFIABLE\n\nv -1 2 0\n",
		"WARNING: slow\nSolving 2 variables\nSAT\nv -1 2 0\n",
	} {
		w.equal(w.run(10, answer, "extend", "m").stdout, "s cnf 1 2 1\nV -1 0\nV 2 0\n")
	}
	got := w.run(10, "SAT\n", "extend", "m")
	w.equal(got.stdout, "s cnf 1 2 1\n")
	w.contains(got.stderr, "--qdo")
	w.refused(1, "cut off", "s cnf 1 2 1\nV -1 0\nV", "extend", "m")
}
