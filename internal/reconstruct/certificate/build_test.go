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

// After a split, the variable counts as depending on all universals, so a later step may give it any
// function. The reconstructed function must still respect the input's dependency set.
func TestASplitVariableReadsOnlyItsOwnDependencies(t *testing.T) {
	const text = "p cnf 4 2\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 2 3 4 0\n-1 -2 -3 -4 0\n"
	p, err := problem.Read(strings.NewReader(text), qdimacs.ReadOptions{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	meter := work.NewMeter(t.Context())
	f, _, err := formula.Load(p, formula.Config{Needs: evidence.Skolem}, meter)
	if err != nil {
		t.Fatal(err)
	}
	const (
		own formula.Var = iota
		other
		split
	)
	copies := f.Split(split, own.Pos())
	b := certificate.NewBuilder(f.Moment(), qdimacs.True, meter)
	b.Functions[split] = b.Functions[other]
	b.Functions[copies[0]] = circuit.True
	b.Finish()
	if b.Graph.FanoutsOf(b.Functions[split])[b.Functions[other].Node()] > 0 {
		t.Error("the function reads the other universal")
	}
}
