package test

import (
	"strings"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
)

func TestCertificatesInTheFormulasNumbering(t *testing.T) {
	w := newWorkspace(t)
	w.write("in", "p cnf 5 2\na 5 0\ne 3 0\n5 3 0\n-5 -3 0\n")
	w.write("right.aag", "aag 5 1 0 1 1\n10\n6\n6 11 1\n")
	w.write("wrong.aag", "aag 5 1 0 1 1\n10\n6\n6 10 1\n")
	w.verified("true", "in", "--certificate=right.aag")
	w.refused(1, "do not win", "", "check", "in", "--certificate=wrong.aag")
	w.run(10, "", "solve", "in", "--certificate=made.aag", "--certificate-numbering=variables")
	w.contains(w.read("made.aag"), w.read("right.aag")+"i0 5\no0 3\nc\nqprep-certificate 1\nsha256 03dc0498")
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
	for file, ports := range map[string]string{
		"blank.qcir": "i0 result\no0 a\u00a0b\n",
		"levels.aag": "i0 1 u\no0 2 y\n",
	} {
		for flag, last := range map[string]string{"--threads=1": "", "--certificate-result": "o1 result\n"} {
			for _, numbering := range []string{"dense", "variables"} {
				w.run(10, "", "solve", file, "--certificate=c.aag", flag,
					"--certificate-numbering="+numbering)
				w.contains(w.read("c.aag"), ports+last)
				w.verified("true", file, "--certificate=c.aag")
			}
		}
	}
	w.write("c.aag", "aag 1 1 0 1 0\n2\n1\ni0 1 u\no0 2 y\n")
	w.refused(1, "this play makes the output false: u y", "", "check", "levels.aag", "--certificate=c.aag")
}

func TestARejectedCertificateNamesWhatItWasMadeFor(t *testing.T) {
	w := newWorkspace(t)
	w.write("f", "p cnf 3 2\ne 1 0\na 2 0\ne 3 0\n1 2 3 0\n1 2 -3 0\n")
	w.write("other", "p cnf 3 1\ne 1 0\na 2 0\ne 3 0\n-1 0\n")
	for _, file := range []string{"c.aag", "c.aig"} {
		w.run(10, "", "solve", "f", "--certificate="+file)
		w.refused(1, "made for another file", "", "check", "other", "--certificate="+file)
		w.run(20, "", "solve", "f", "--assume=-1", "--certificate="+file)
		w.refused(1, `made with --assume="-1"`, "", "check", "f", "--certificate="+file)
	}
}

func TestSolveProvesFalseVerdictsAndLeavesNoOtherProof(t *testing.T) {
	w := newWorkspace(t)
	w.write("blind", "p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 2 0\n3 4 1 0\n-3 -4 1 0\n3 -4 -1 2 0\n-3 4 -1 2 0\n")
	w.write("equality", oracle.Text(generate.Equality(6)))
	w.write("pec", "p cnf 4 6\na 1 2 0\nd 3 1 0\nd 4 2 0\n3 4 1 0\n-3 -4 1 0\n"+
		"3 -4 -1 2 0\n-3 4 -1 2 0\n3 4 -1 -2 0\n-3 -4 -1 -2 0\n")
	for _, file := range []string{"equality", "pec"} {
		w.equal(w.run(20, "", "solve", "--no-preprocess", "--qrat=proof", file).stderr, "")
		w.verified("false", "--qrat=proof", file)
	}
	w.refused(1, "proof:", "", "check", "--qrat=proof", "blind")
	got := w.run(10, "", "solve", "--no-preprocess", "--qrat=none", "blind")
	w.contains(got.stderr, "none is not written")
	w.run(0, hard(), "solve", "--timeout=0.1", "--qrat=none")
	w.absent("none")
}

func TestProofs(t *testing.T) {
	w := newWorkspace(t)
	w.run(20, "", "guess.qdimacs", "--qrat=p.gz", "out")
	w.verified("false", "guess.qdimacs", "--qrat=p.gz", "--result=out")
	w.refused(1, "copycat.qdimacs: not the result", "", "check", "guess.qdimacs", "--qrat=p.gz",
		"--result=copycat.qdimacs")
	w.refused(1, "p.gz:", "", "check", "detour.qdimacs", "--qrat=p.gz")
	w.run(0, sparse, "--only=unit", "--keep=0", "--qrat=p", "-o", "out")
	w.equal(w.run(0, sparse, "check", "-", "--qrat=p", "--result=out").stdout, "s VERIFIED equivalent\n")
	w.refused(1, "--result", sparse, "check", "-", "--qrat=p")
}

func TestABCReadsBinaryCertificates(t *testing.T) {
	w := newWorkspace(t)
	abc := oracle.Tool(t, "berkeley-abc")
	w.run(20, "", "solve", "--certificate=c.aig", "guess.qdimacs")
	got := w.start(w.command(abc, "-c", "read c.aig; print_io"))()
	w.contains(got.stdout, "Primary inputs (4)", "Primary outputs (2)")
}

func TestCheckSaysThatSymbolsAreMissing(t *testing.T) {
	w := newWorkspace(t)
	w.run(10, "", "solve", "--certificate=c.aag", "detour.qdimacs")
	stripped, _, _ := strings.Cut(w.read("c.aag"), "i0 ")
	w.write("c.aag", stripped)
	w.refused(1, "the symbols are missing", "", "check", "--certificate=c.aag", "detour.qdimacs")
}
