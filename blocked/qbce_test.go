package blocked_test

import (
	"slices"
	"testing"

	"qprep/blocked"
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// blocks is the definition of a blocking literal.
func blocks(f *formula.Formula, pivot logic.Lit, clause []logic.Lit, clauses [][]logic.Lit) bool {
	if f.Universal(pivot) {
		return false
	}
	for _, partner := range clauses {
		clashes := func(l logic.Lit) bool {
			return l != pivot && f.Level(l) <= f.Level(pivot) && slices.Contains(partner, l.Not())
		}
		if slices.Contains(partner, pivot.Not()) && !slices.ContainsFunc(clause, clashes) {
			return false
		}
	}
	return true
}

// clausesAtFixedPoint returns how many clauses are left once all blocked ones are removed.
func clausesAtFixedPoint(f *formula.Formula) int {
	var clauses [][]logic.Lit
	for c := range f.Clauses() {
		clauses = append(clauses, slices.Clone(f.Lits(c)))
	}
	isBlocked := func(clause []logic.Lit) bool {
		return slices.ContainsFunc(clause, func(l logic.Lit) bool { return blocks(f, l, clause, clauses) })
	}
	for {
		at := slices.IndexFunc(clauses, isBlocked)
		if at < 0 {
			return len(clauses)
		}
		clauses = slices.Delete(clauses, at, at+1)
	}
}

// addInnermost adds a new existential variable inside all others.
func addInnermost(f *qdimacs.Formula) qdimacs.Var {
	v := f.MaxVar() + 1
	f.Prefix = append(f.Prefix, qdimacs.Block{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{v}})
	return v
}

// withWideGate adds a variable that equals the conjunction of all others. The formula then has a
// long clause, and a literal with many clauses.
func withWideGate(f *qdimacs.Formula) *qdimacs.Formula {
	output := qdimacs.Lit(addInnermost(f))
	long := []qdimacs.Lit{output}
	for input := qdimacs.Lit(1); input < output; input++ {
		f.Matrix.Add(-output, input)
		long = append(long, -input)
	}
	f.Matrix.Add(long...)
	f.Matrix.Add(problem.Signed(output.Var(), output%2 == 0), 1, -2)
	return f
}

// withGuard adds a new variable to the first one or two clauses, and its negation to all others.
// That makes a frequent pivot with few partners.
func withGuard(f *qdimacs.Formula) *qdimacs.Formula {
	guard := addInnermost(f)
	positiveClauses := 1 + int(guard%2)
	guarded := &qdimacs.Formula{Prefix: f.Prefix}
	for clause := range f.Matrix.All() {
		l := problem.Signed(guard, guarded.Matrix.Len() < positiveClauses)
		guarded.Matrix.Add(append(slices.Clone(clause), l)...)
	}
	return guarded
}

func TestQBCEReachesTheFixedPointOfItsDefinition(t *testing.T) {
	removed := 0
	for seed := range uint64(oracle.Rounds(600)) {
		in := generate.Random(seed, 16)
		switch seed % 12 {
		case 0:
			in = withWideGate(generate.Random(seed, 90))
		case 1, 2, 3:
			in = withGuard(generate.Random(seed, 40))
		}
		f := load(t, in)
		if f.Decided() {
			continue
		}
		want := clausesAtFixedPoint(f)
		removed += f.NumClauses() - want
		eliminator := blocked.NewClauses(&qbcp.Propagator{F: f})
		// Small budgets make the technique resume many times.
		for done := false; !done && !f.Decided(); {
			f.Meter.Allow(500)
			done = eliminator.Run()
		}
		if f.NumClauses() != want {
			t.Fatalf("seed %d: %d clauses left, want %d", seed, f.NumClauses(), want)
		}
	}
	if removed == 0 {
		t.Error("no clause was blocked")
	}
}

// The clauses of a chain become blocked one after the other, and all contain one literal. Going
// through that literal's clauses after each removal would be quadratic.
func TestAFrequentLiteralCostsLinearWork(t *testing.T) {
	const (
		guard = 1
		other = 2
		links = 5000
	)
	in := &qdimacs.Formula{}
	in.Matrix.Add(guard, other)
	in.Matrix.Add(guard, -other)
	for l := qdimacs.Lit(3); l < 3+links; l++ {
		in.Matrix.Add(-l, l+1, -guard)
	}
	f := load(t, in)
	blocked.NewClauses(&qbcp.Propagator{F: f}).Run()
	if f.NumClauses() > 0 || f.Meter.Used() > 100*links {
		t.Errorf("%d clauses left after %d ticks", f.NumClauses(), f.Meter.Used())
	}
}
