package test

import (
	"os"
	"testing"
)

const mirrorAnswer = "s cnf 1 4 4\nV -key[0] 0\nV key[1] 0\n"

func TestEveryCommandTakesACircuitAndKeepsItsNames(t *testing.T) {
	w := newWorkspace(t)
	got := w.run(10, "", "solve", "mirror.qcir", "--certificate=c.aag", "--map=solved")
	w.equal(got.stdout, mirrorAnswer)
	w.contains(w.read("c.aag"), "i0 challenge\n", " key[1]\n")
	w.verified("true", "mirror.qcir", "--certificate=c.aag")
	w.equal(w.run(10, "", "extend", "solved").stdout, mirrorAnswer)
	w.run(10, "", "mirror.qcir", "--qrat=p")
	w.verified("true", "mirror.qcir", "--qrat=p")
	for _, out := range []string{"out", "out.qcir.gz"} {
		w.run(0, "", "mirror.qcir", out, "--only=hash,constants", "--keep=0", "--map=m")
		w.equal(w.run(10, w.run(10, "", "solve", out).stdout, "extend", "m").stdout, mirrorAnswer)
	}
	w.run(10, "exists(on, off)\noutput(g)\ng = and(on, -off)", "--stats=s")
	w.contains(w.read("s"), `{"literal":-2,"by":"unit","block":1,"seconds":`, `"name":"off"}`)
	got = w.run(20, "", "guess.qdimacs", "--to=qcir")
	w.equal(got.stdout, "#QCIR-G14 2\nexists(1)\noutput(2)\n2 = and(1, -1)\n")
	w.refused(2, "--to=qdimacs", "", "mirror.qcir", "--to=qcir", "--qrat=p")
}

func TestDefinedVariablesLeaveThePrefix(t *testing.T) {
	w := newWorkspace(t)
	const clauses = "p cnf 4 5\na 1 2 0\ne 3 4 0\n-3 1 0\n-3 2 0\n3 -1 -2 0\n3 4 0\n-3 -4 1 0\n"
	w.contains(w.run(0, clauses, "--only=", "--to=qcir").stdout, "forall(1, 2)\n", "and(1, 2)")
}

func TestAMapOfVersion2StillOpens(t *testing.T) {
	w := newWorkspace(t)
	stored, err := os.ReadFile("../preprocess/testdata/v2.map")
	if err != nil {
		t.Fatal(err)
	}
	w.write("m", string(stored))
	w.equal(w.run(10, "V -1 2 0\nr SAT\n", "extend", "m").stdout, mirrorAnswer)
}
