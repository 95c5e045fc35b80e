package blocked_test

import (
	"math/rand/v2"
	"testing"

	"qprep/blocked"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// row returns the clause that only one value of the first variables makes false.
func row(value, vars int) (clause []qdimacs.Lit) {
	for bit := range vars {
		clause = append(clause, qdimacs.Lit((bit+1)*(1-value>>bit&1*2)))
	}
	return clause
}

func eliminated(t *testing.T, in *qdimacs.Formula) *formula.Formula {
	f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	if !blocked.NewClauses(&qbcp.Propagator{F: f}).Run() {
		t.Fatal("no fixed point")
	}
	return f
}

// Each row is kept by its one twin, which has the other sign of the only existential
// variable. The twins lie anywhere in a long list, or are missing.
func TestManyPartnersAreAllAsked(t *testing.T) {
	const universals, pivot = 9, 10
	for seed := range uint64(oracle.Rounds(100)) {
		r := rand.New(rand.NewPCG(seed, 0))
		in := &qdimacs.Formula{Prefix: []qdimacs.Block{
			{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{1, 2, 3, 4, 5, 6, 7, 8, 9}},
			{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{pivot}},
		}}
		written := map[int]bool{}
		want := 0
		for _, value := range r.Perm(2 << universals)[r.IntN(300):] {
			written[value] = true
			if written[value^1<<universals] {
				want += 2
			}
			in.Matrix.Add(row(value, pivot)...)
		}
		if got := eliminated(t, in).NumClauses(); got != want {
			t.Fatalf("seed %d: %d clauses left, want %d", seed, got, want)
		}
	}
}

// Each row of a full table has one partner that it does not clash with. Looking for
// that from the start of the list would be quadratic.
func TestATableCostsLinearWork(t *testing.T) {
	const vars = 13
	in := &qdimacs.Formula{}
	for value := range 1 << vars {
		in.Matrix.Add(row(value, vars)...)
	}
	if f := eliminated(t, in); f.NumClauses() != 1<<vars || int(f.Meter.Used()) > 40*f.NumLiterals() {
		t.Errorf("%d clauses left after %d ticks for each literal", f.NumClauses(), int(f.Meter.Used())/f.NumLiterals())
	}
}
