package main

import "testing"

func TestCertificatesInTheFormulasNumbering(t *testing.T) {
	w := newWorkspace(t)
	w.write("in", "p cnf 5 2\na 5 0\ne 3 0\n5 3 0\n-5 -3 0\n")
	w.write("right.aag", "aag 5 1 0 1 1\n10\n6\n6 11 1\n")
	w.write("wrong.aag", "aag 5 1 0 1 1\n10\n6\n6 10 1\n")
	w.equal(w.run(0, "", "check", "in", "--certificate=right.aag").stdout, "s VERIFIED true\n")
	w.refused(1, "do not win", "", "check", "in", "--certificate=wrong.aag")
	w.run(10, "", "solve", "in", "--certificate=made.aig", "--certificate-numbering=variables")
	w.equal(w.read("made.aig"), w.read("right.aag")+"i0 5\no0 3\n")
}

func TestSolveWarnsOfAProofThatLacksTheVerdict(t *testing.T) {
	w := newWorkspace(t)
	w.contains(w.run(20, "", "solve", "guess.qdimacs", "--no-preprocess", "--qrat=p").stderr, "not the verdict", "--certificate")
	w.equal(w.run(20, "", "solve", "guess.qdimacs", "--threads=1", "--qrat=p").stderr, "")
	w.equal(w.run(0, "", "check", "guess.qdimacs", "--qrat=p").stdout, "s VERIFIED false\n")
}

func TestACutOffProofIsRefusedEvenAfterItsEmptyClause(t *testing.T) {
	w := newWorkspace(t)
	w.run(20, "", "guess.qdimacs", "--qrat=p.xz")
	whole := w.read("p.xz")
	w.write("p.xz", whole[:len(whole)-5])
	w.refused(1, "cut off", "", "check", "guess.qdimacs", "--qrat=p.xz")
}
