package certificate_test

import (
	"strings"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// Once a variable has lost a dependency it sees all universals, so a later step may give it any function.
func TestASplitVariableReadsOnlyItsOwnDependencies(t *testing.T) {
	p, err := problem.Read(strings.NewReader("p cnf 4 2\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 2 3 4 0\n-1 -2 -3 -4 0\n"), qdimacs.ReadOptions{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	meter := work.NewMeter(t.Context())
	f, _, _ := formula.Load(p, formula.Config{Needs: evidence.Skolem}, meter)
	const own, other, split formula.Var = 0, 1, 2
	copies := f.Split(split, own.Pos())
	b := certificate.NewBuilder(f.Moment(), qdimacs.True, meter)
	b.Functions[split], b.Functions[copies[0]] = b.Functions[other], circuit.True
	b.Finish()
	if (circuit.Circuit{Graph: b.Graph, Output: b.Functions[split]}).Fanouts()[b.Functions[other].Node()] > 0 {
		t.Error("the function reads the other universal")
	}
}
