package test

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestOrdinarySpellingsAreRead(t *testing.T) {
	w := newWorkspace(t)
	w.run(10, "p cnf 2 2\na +1 0\nd 2 1 0\n+1 -2 0\n-1 +2 0\n", "solve")
	w.refused(1, `"+0" is not a number`, "p cnf 1 1\n1 +0\n")
	for _, end := range []string{"\r", "\r\n"} {
		w.run(20, strings.ReplaceAll("aag 1 1 0 1 0\n2\n3\ni0 1 u\n", "\n", end), "solve")
	}
	for _, wide := range []string{"p\x00 \x00c\x00n\x00f\x00", "\xff\xfe\x00\x00p\x00\x00\x00", "\x7fELF\x02\x00\x00"} {
		w.refused(1, "this is not text", wide)
	}
}

func TestACircuitThatDefinesGatesLateMustBeWhole(t *testing.T) {
	w := newWorkspace(t)
	const cut = "forall(u)\noutput(all)\nall = and(easy, hard)\neasy = or(u, -u)\n"
	w.run(20, cut+"hard = and(u)\n", "solve")
	w.refused(1, "may be cut off", cut, "solve")
	w.run(10, cut, "solve", "--force")
}

func TestACoreHasItsAssumptionsPutIn(t *testing.T) {
	w := newWorkspace(t)
	for assumed, formula := range map[string]string{
		"-3":    "p cnf 3 3\ne 1 3 0\n3 1 0\n3 -1 0\n1 -3 0\n",
		"armed": "exists(armed, safe)\noutput(all)\nfire = or(-armed, -safe)\nall = and(fire, safe)\n",
	} {
		w.run(20, formula, "solve", "--assume="+assumed, "--core=core")
		w.run(20, "", "solve", "core")
	}
}

func TestAListingSaysThatItIsIncomplete(t *testing.T) {
	w := newWorkspace(t)
	w.run(0, hard(), "solve", "--all", "--timeout=0.2", "-o", "list")
	if list := w.read("list"); !strings.HasSuffix(list, "\nc incomplete: a limit cut the listing short\n") {
		t.Error(list)
	}
}

func TestASecondInputIsNotOverwritten(t *testing.T) {
	w := newWorkspace(t)
	w.write("other.qcir", w.read("mirror.qcir"))
	w.write("commented.qdimacs", "c mine\np cnf 1 1\ne 1 0\n1 0\n")
	w.refused(2, "-o FILE", "", "mirror.qcir", "other.qcir")
	w.refused(2, "-o FILE", "", "guess.qdimacs", "commented.qdimacs")
	w.equal(w.read("other.qcir"), w.read("mirror.qcir"))
	w.write("sets.dqdimacs", copies)
	w.write("sets.dqcir", "forall(b, a)\ndepend(y, a)\ndepend(z, b)\noutput(g)\ng = xor(a, b, y, z)\n")
	for _, in := range []string{"mirror.qcir", "detour.qdimacs", "sets.dqdimacs", "sets.dqcir"} {
		for _, only := range []string{"--only=", "--only=", "--skip=", "--solved=empty", "--only="} {
			w.run(map[bool]int{true: 0, false: 10}[only == "--only="], "", only, in, "-o", "out"+filepath.Ext(in))
		}
	}
	w.run(20, "", "guess.qdimacs", "-o", "commented.qdimacs")
}

func TestCheckSaysThatSymbolsAreMissing(t *testing.T) {
	w := newWorkspace(t)
	w.run(10, "", "solve", "--certificate=c.aag", "detour.qdimacs")
	stripped, _, _ := strings.Cut(w.read("c.aag"), "i0 ")
	w.write("c.aag", stripped)
	w.refused(1, "the symbols are missing", "", "check", "--certificate=c.aag", "detour.qdimacs")
}
