package blocked_test

import (
	"math/rand/v2"
	"testing"

	"qprep/blocked"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// row returns the clause over the variables 1 to vars that just one assignment falsifies. Bit i of
// the assignment is the value of variable i+1.
func row(assignment, vars int) (clause []qdimacs.Lit) {
	for bit := range vars {
		clause = append(clause, problem.Signed(qdimacs.Var(bit+1), assignment>>bit&1 == 0))
	}
	return clause
}

func afterQBCE(t *testing.T, in *qdimacs.Formula) *formula.Formula {
	t.Helper()
	f := load(t, in)
	if !blocked.NewClauses(&qbcp.Propagator{F: f}).Run() {
		t.Fatal("no fixed point")
	}
	return f
}

// A row is blocked unless the formula has its twin, which differs only in the sign of the one
// existential variable. The twins lie anywhere in a long list of partners, or are missing.
func TestManyPartnersAreAllTested(t *testing.T) {
	const universals = 9
	const pivot = universals + 1
	for seed := range uint64(oracle.Rounds(100)) {
		r := rand.New(rand.NewPCG(seed, 0))
		in := &qdimacs.Formula{Prefix: []qdimacs.Block{
			{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{1, 2, 3, 4, 5, 6, 7, 8, 9}},
			{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{pivot}},
		}}
		written := map[int]bool{}
		want := 0
		for _, assignment := range r.Perm(1 << pivot)[r.IntN(300):] {
			written[assignment] = true
			twin := assignment ^ (1 << universals)
			if written[twin] {
				want += 2
			}
			in.Matrix.Add(row(assignment, pivot)...)
		}
		if got := afterQBCE(t, in).NumClauses(); got != want {
			t.Fatalf("seed %d: %d clauses left, want %d", seed, got, want)
		}
	}
}

// In a full table, each row has one partner on each pivot that it does not clash with. Searching
// for that partner from the start of the list would be quadratic.
func TestATableCostsLinearWork(t *testing.T) {
	const vars = 13
	in := &qdimacs.Formula{}
	for assignment := range 1 << vars {
		in.Matrix.Add(row(assignment, vars)...)
	}
	f := afterQBCE(t, in)
	if f.NumClauses() != 1<<vars || int(f.Meter.Used()) > 40*f.NumLiterals() {
		t.Errorf("%d clauses left after %d ticks", f.NumClauses(), f.Meter.Used())
	}
}
