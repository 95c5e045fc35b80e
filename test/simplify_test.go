package test

import (
	"strings"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
)

const (
	standardTrue  = "p cnf 1 1\ne 1 0\n1 0\n"
	standardFalse = "p cnf 1 2\ne 1 0\n1 0\n-1 0\n"
	// sparse has gaps in its numbering, and one unit clause.
	sparse = "p cnf 90 3\na 50 0\ne 70 90 0\n90 0\n50 70 -90 0\n-50 -70 0\n"
)

func TestDecidedFormulas(t *testing.T) {
	w := newWorkspace(t)
	w.equal(w.run(10, "", "copycat.qdimacs").stdout, standardTrue)
	w.equal(w.run(20, w.read("guess.qdimacs")).stdout, standardFalse)
	w.equal(w.run(10, "", "copycat.qdimacs", "--solved=empty").stdout, "p cnf 0 0\n")
	w.equal(w.run(20, "", "--solved=empty", "guess.qdimacs", "-").stdout, "p cnf 0 1\n0\n")
	w.equal(w.run(10, "p cnf 1 0\ne 1 0\n", "--keep-outer").stdout, "p cnf 2 1\ne 2 0\n2 0\n")
	w.equal(w.run(10, "p cnf 1 0\ne 1 0\n", "--keep-outer", "--solved=empty").stdout, "p cnf 0 0\n")
}

func TestNumbering(t *testing.T) {
	w := newWorkspace(t)
	w.equal(w.run(0, sparse, "--only=unit").stdout, "p cnf 70 2\na 50 0\ne 70 0\n-50 -70 0\n50 70 0\n")
	w.equal(w.run(0, sparse, "--only=unit", "--keep=0").stdout, "p cnf 2 2\na 1 0\ne 2 0\n-1 -2 0\n1 2 0\n")
}

func TestCopiesGetNumbersEvenAtTheTopOfTheRange(t *testing.T) {
	w := newWorkspace(t)
	w.write("in", strings.ReplaceAll(w.read("guess.qdimacs"), "6", "2147483647"))
	w.run(0, "", "--only=expand", "--qrat=proof", "in", "out")
	w.verified("equivalent", "in", "--qrat=proof", "--result=out")
}

func TestStats(t *testing.T) {
	w := newWorkspace(t)
	w.run(0, sparse, "--only=unit,fl-abs", "--stats=s.json")
	stats := w.stats("s.json")
	before := preprocess.Size{Variables: 3, Universals: 1, Blocks: 2, Clauses: 3, Literals: 6}
	if stats.Stopped != preprocess.StopFixpoint || stats.Before != before || stats.After.Literals != 4 {
		t.Errorf("%+v", stats)
	}
	if len(stats.Fixed) != 1 || stats.Techniques["fl-abs"].Probes == 0 {
		t.Fatalf("%+v", stats)
	}
	if fixed := stats.Fixed[0]; fixed.Block != 2 || fixed.Seconds <= 0 || fixed.Seconds > stats.Seconds {
		t.Errorf("%+v in a run of %g s", fixed, stats.Seconds)
	}
	w.contains(w.read("s.json"), `"status":"unknown"`, `"decided_by":null`, `"removed":[]`, `"rounds":`,
		`"clauses_removed":`, `"propagations":`, `"literal":90,"by":"unit"`)
}

func TestBloqqerFlags(t *testing.T) {
	w := newWorkspace(t)
	w.run(0, "", "--partial-assignment=1", "--timeout=0.000001", "--stats=s", "detour.qdimacs",
		"--bce=0", "--ble=0", "--eq=0", "--ve=0", "--exp=0", "--hte=0", "--cce=0")
	for _, name := range []preprocess.Technique{"qbce", "ble", "equiv", "ve", "expand", "hte", "cce"} {
		if _, ran := w.stats("s").Techniques[name]; ran {
			t.Errorf("%s ran", name)
		}
	}
	got := w.run(10, "", "--partial-assignment=1", "detour.qdimacs")
	w.equal(got.stdout, "p cnf 3 3\ne 1 2 3 0\n1 0\n-2 0\n3 0\n")
}

func TestLimitsLeaveAValidFormula(t *testing.T) {
	w := newWorkspace(t)
	// This limit passes while the input is read.
	got := w.run(0, "p cnf 3 3\ne 1 3 0\na 2 0\n1 1 2 0\n3 -3 0\n-1 3 0\n", "--timeout=1ns", "--stats=s")
	w.equal(got.stdout, "p cnf 3 2\ne 1 3 0\n1 0\n-1 3 0\n")
	w.equal(string(w.stats("s").Stopped), "timeout")
	got = w.run(0, hard(), "--timeout=200ms", "--effort=thorough", "--stats=s")
	w.equal(string(w.stats("s").Stopped), "timeout")
	if oracle.Parse(t, got.stdout).Matrix.Len() == 0 {
		t.Error("the output has no clause")
	}
	w.run(0, large(), "--memory=1M", "--stats=s")
	stats := w.stats("s")
	if stats.Stopped != preprocess.StopMemory || stats.Techniques["fl-abs"].Probes > 0 {
		t.Errorf("%+v", stats)
	}
}

func TestTheSameInputGivesTheSameBytes(t *testing.T) {
	w := newWorkspace(t)
	text := oracle.Text(generate.Large(generate.FrequentLiteral, 3000))
	first := w.run(0, text, "--skip=trivial,expand,search")
	w.equal(w.run(0, text, "--skip=trivial,expand,search").stdout, first.stdout)
}
