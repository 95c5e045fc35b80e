package blocked_test

import (
	"slices"
	"testing"

	"qprep/blocked"
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// byDefinition returns how many clauses are left when none is blocked.
func byDefinition(f *formula.Formula) int {
	var clauses [][]logic.Lit
	for c := range f.Clauses() {
		clauses = append(clauses, slices.Clone(f.Lits(c)))
	}
	isBlocked := func(c []logic.Lit) bool {
		return slices.ContainsFunc(c, func(pivot logic.Lit) bool {
			return !f.Universal(pivot) && !slices.ContainsFunc(clauses, func(d []logic.Lit) bool {
				return slices.Contains(d, pivot.Not()) && !slices.ContainsFunc(c, func(l logic.Lit) bool {
					return l != pivot && f.Level(l) <= f.Level(pivot) && slices.Contains(d, l.Not())
				})
			})
		})
	}
	for at := slices.IndexFunc(clauses, isBlocked); at >= 0; at = slices.IndexFunc(clauses, isBlocked) {
		clauses = slices.Delete(clauses, at, at+1)
	}
	return len(clauses)
}

// withWideGate adds a new variable that equals the conjunction of all others, so
// that the formula has a long clause and a literal with many.
func withWideGate(f *qdimacs.Formula) *qdimacs.Formula {
	out := qdimacs.Lit(f.MaxVar() + 1)
	f.Prefix = append(f.Prefix, qdimacs.Block{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{out.Var()}})
	long := []qdimacs.Lit{out}
	for l := qdimacs.Lit(1); l < out; l++ {
		f.Matrix.Add(-out, l)
		long = append(long, -l)
	}
	f.Matrix.Add(long...)
	f.Matrix.Add(out*(1-out%2*2), 1, -2)
	return f
}

// withGuard adds the negation of a new variable to all clauses but a few, which get
// the variable itself: a frequent pivot with rare partners.
func withGuard(f *qdimacs.Formula) *qdimacs.Formula {
	guard := qdimacs.Lit(f.MaxVar() + 1)
	guarded := &qdimacs.Formula{Prefix: append(f.Prefix, qdimacs.Block{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{guard.Var()}})}
	for clause := range f.Matrix.All() {
		l := -guard
		if guarded.Matrix.Len() < 1+int(guard%2) {
			l = guard
		}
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
		// With a cache of one word the formula counts as scattered.
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		if f.Decided() {
			continue
		}
		want := byDefinition(f)
		eliminator := blocked.NewClauses(&qbcp.Propagator{F: f})
		removed += f.NumClauses() - want
		// Small budgets make it resume again and again.
		for f.Meter.Allow(500); !f.Decided() && !eliminator.Run(); {
			f.Meter.Allow(500)
		}
		if f.NumClauses() != want {
			t.Fatalf("seed %d: %d clauses left, want %d", seed, f.NumClauses(), want)
		}
	}
	if removed == 0 {
		t.Error("no clause was blocked")
	}
}

// A chain that is blocked link by link, all of whose clauses have one literal. Going
// through that literal's clauses after each removal would be quadratic.
func TestAFrequentLiteralCostsLinearWork(t *testing.T) {
	const guard, outer, links = 1, 2, 5000
	in := &qdimacs.Formula{}
	in.Matrix.Add(guard, outer)
	in.Matrix.Add(guard, -outer)
	for l := qdimacs.Lit(3); l < 3+links; l++ {
		in.Matrix.Add(-l, l+1, -guard)
	}
	f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	blocked.NewClauses(&qbcp.Propagator{F: f}).Run()
	if f.NumClauses() > 0 || f.Meter.Used() > 100*links {
		t.Errorf("%d clauses left after %d ticks", f.NumClauses(), f.Meter.Used())
	}
}
