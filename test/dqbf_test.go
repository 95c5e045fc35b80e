package test

import (
	"strings"
	"testing"
)

// Each existential must copy the universal that only it depends on.
const copies = "p cnf 5 4\na 1 2 0\nd 3 1 0\nd 4 2 0\nd 5 0\n1 -3 5 0\n-1 3 0\n2 -4 0\n-2 4 0\n"

func TestDQBFIsReadAndWritten(t *testing.T) {
	w := newWorkspace(t)
	got := w.run(0, copies, "--only=")
	w.equal(got.stdout, "p cnf 5 4\ne 5 0\na 1 0\ne 3 0\na 2 0\nd 4 2 0\n1 -3 5 0\n-1 3 0\n2 -4 0\n-2 4 0\n")
	linear := w.run(0, copies, "--only=", "--to=qdimacs").stdout
	w.contains(linear, "\ne ")
	w.run(10, linear, "solve")
	w.run(10, w.run(0, copies, "--only=", "--to=qcir").stdout, "solve")
	w.refused(1, "more literals", copies, "--only=", "--to=qdimacs", "--max-literals=12")
	w.run(10, copies, "as", "hqspre")
	w.refused(1, "DQDIMACS", copies, "as", "depqbf")
	w.refused(2, "has no meaning", copies, "--qrat=proof", "--to=qdimacs")
	w.refused(2, "no meaning for DQBF", copies, "solve", "--cap=proof")
	w.refused(1, ":4: variable 3 depends on 2, which is existential",
		"p cnf 3 1\na 1 0\ne 2 0\nd 3 2 0\n1 2 3 0\n")
	w.refused(1, ":3: variable 2 depends on 3, which is not declared", "p cnf 3 1\na 1 0\nd 2 3 0\n1 2 3 0\n")
	w.refused(1, ":4: variable 2 is in two", "p cnf 2 1\na 1 0\nd 2 1 0\nd 2 0\n1 2 0\n")
}

func TestDQBFIsSolvedAndChecked(t *testing.T) {
	w := newWorkspace(t)
	w.write("f.dqdimacs", copies)
	w.contains(w.run(10, "", "solve", "--certificate=c.aag", "f.dqdimacs").stdout, "s cnf 1 5 4\nV ")
	w.verified("true", "--certificate=c.aag", "f.dqdimacs")
	w.contains(w.run(10, "", "solve", "--count", "f.dqdimacs").stdout, "c count 2\n")
	w.write("swapped", strings.Replace(copies, "d 4 2 0", "d 4 1 0", 1))
	w.refused(1, "not in its dependency set", "", "check", "--certificate=c.aag", "swapped")
	got := w.run(20, "", "solve", "--certificate=none.aag", "--core=core", "swapped")
	w.contains(got.stderr, "its --qrat proof")
	w.run(20, "", "solve", "core")
	w.contains(w.run(0, "", "bench", "--config=default", "f.dqdimacs").stdout, "default")
}

func TestAForcedExpansionIsNotAdvisedAgainst(t *testing.T) {
	w := newWorkspace(t)
	const twoCopies = "p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 -3 0\n-1 3 0\n2 -4 0\n-2 4 0\n"
	log := w.run(0, twoCopies, "--only=", "--to=qdimacs", "-v").stderr
	w.contains(log, "expand added", "the output must be a QBF")
	w.lacks(log, "--skip")
}
