package test

import (
	"fmt"
	"strings"
	"testing"

	"qprep/internal/testkit/oracle"
)

// oddParity returns a circuit in which quantified sums add up free bits. The total must be odd.
func oddParity(bits int) string {
	var free, sums, gates, checks []string
	for i := range bits {
		free = append(free, fmt.Sprintf("bit[%d]", i))
		sums = append(sums, fmt.Sprintf("sum%d", i))
		operands := free[i] + ", " + strings.Join(sums[max(i-1, 0):], ", ")
		gates = append(gates, fmt.Sprintf("wrong%d = xor(%s)\n", i, operands))
		checks = append(checks, fmt.Sprintf("-wrong%d", i))
	}
	return fmt.Sprintf("#QCIR-G14\nfree(%s)\nexists(%s)\noutput(odd)\n%sodd = and(%s, %s)\n",
		strings.Join(free, ", "), strings.Join(sums, ", "), strings.Join(gates, ""),
		sums[bits-1], strings.Join(checks, ", "))
}

func TestEliminationOfAParityIsLinear(t *testing.T) {
	const bits = 500
	w := newWorkspace(t)
	for _, techniques := range []string{"--skip=", "--only=cofactor"} {
		got := w.run(0, oddParity(bits), "eliminate", "-v", techniques)
		w.contains(got.stderr, "over 500 variables, found by cofactoring")
		w.contains(got.stdout, "free(bit[0], bit[1], ")
		w.lacks(got.stdout, "sum", "exists")
		if lines := strings.Count(got.stdout, "\n"); lines > 4*bits {
			t.Errorf("%s: the circuit has %d lines", techniques, lines)
		}
	}
}

func TestAListingBecomesADecisionDiagram(t *testing.T) {
	w := newWorkspace(t)
	got := w.run(0, oddParity(8), "eliminate", "-v", "--skip=cofactor")
	w.contains(got.stderr, "found by listing")
	w.contains(w.run(10, got.stdout, "solve", "--count").stdout, "c count 128\n")
	if lines := strings.Count(got.stdout, "\n"); lines > 50 {
		t.Errorf("the circuit has %d lines", lines)
	}
}

func TestEliminateRefusesAndLosesNothing(t *testing.T) {
	w := newWorkspace(t)
	w.write("f.qcir", "#QCIR-G14\nexists(k, not)\nforall(u)\noutput(g)\ng = or(k, not, u)\n")
	w.write("old.aig", "old")
	w.write("old.smt2", "old")
	w.refused(2, "cannot project on u", "", "eliminate", "--project=u", "f.qcir")
	w.refused(2, "the name asks for QDIMACS", "", "eliminate", "f.qcir", "out.qdimacs")
	w.refused(2, "(--to=smt2)", "", "eliminate", "--to=smt2", "f.qcir", "old.aig")
	w.refused(1, `a constant named "not"`, "", "eliminate", "f.qcir", "old.smt2")
	w.refused(1, "raise --timeout", hard(), "eliminate", "--timeout=0.3", "-", "old.aig")
	w.equal(w.read("old.aig")+w.read("old.smt2"), "oldold")
}

func TestABCFindsTwoEliminationsEquivalent(t *testing.T) {
	abc := oracle.Tool(t, "berkeley-abc")
	w := newWorkspace(t)
	w.run(0, oddParity(6), "eliminate", "-", "cofactored.aig")
	w.run(0, oddParity(6), "eliminate", "--skip=cofactor", "-", "listed.aig")
	got := w.start(w.command(abc, "-c", "read listed.aig; print_io; cec cofactored.aig listed.aig"))()
	w.contains(got.stdout, "bit[5]", "Networks are equivalent")
}

func TestZ3ReadsAnElimination(t *testing.T) {
	z3 := oracle.Tool(t, "z3")
	w := newWorkspace(t)
	script := w.run(0, oddParity(3), "eliminate", "--to=smt2").stdout
	w.write("f.smt2", script+"(assert (not (xor |bit[0]| |bit[1]| |bit[2]|)))\n(check-sat)\n")
	w.equal(w.start(w.command(z3, "f.smt2"))().stdout, "sat\nunsat\n")
}
