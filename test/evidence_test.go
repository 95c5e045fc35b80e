package test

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

func TestCertificatesKeepOddNamesAndCanStateTheResult(t *testing.T) {
	w := newWorkspace(t)
	w.write("blank.qcir", "forall(result)\nexists(a\u00a0b)\noutput(g)\ng = xor(result, a\u00a0b)\n")
	w.write("levels.aag", "aag 5 2 0 1 3\n2\n4\n11\n6 5 2\n8 4 3\n10 9 7\ni0 2 y\ni1 1 u\n")
	for file, ports := range map[string]string{"blank.qcir": "i0 result\no0 a\u00a0b\n", "levels.aag": "i0 1 u\no0 2 y\n"} {
		for flag, last := range map[string]string{"--threads=1": "", "--certificate-result": "o1 result\n"} {
			for _, numbering := range []string{"dense", "variables"} {
				w.run(10, "", "solve", file, "--certificate=c.aag", flag, "--certificate-numbering="+numbering)
				w.contains(w.read("c.aag"), ports+last)
				w.equal(w.run(0, "", "check", file, "--certificate=c.aag").stdout, "s VERIFIED true\n")
			}
		}
	}
	w.write("c.aag", "aag 1 1 0 1 0\n2\n1\ni0 1 u\no0 2 y\n")
	w.refused(1, "this play makes the output false: u y", "", "check", "levels.aag", "--certificate=c.aag")
}

func TestWarningsNameWhatWasForgotten(t *testing.T) {
	w := newWorkspace(t)
	w.contains(w.run(10, "p cnf 3 1 0\na 1 0\n1 2 3 0\n").stderr, "0 after the header", "variables 2, 3 are in no block")
	w.equal(w.run(10, "p cnf 2 1\n1 2 0\n").stderr, "")
}
