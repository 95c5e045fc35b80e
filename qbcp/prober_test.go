package qbcp_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
)

func load(tb testing.TB, in *qdimacs.Formula) *qbcp.Propagator {
	tb.Helper()
	return loadUntil(tb.Context(), tb, in)
}

func loadUntil(ctx context.Context, tb testing.TB, in *qdimacs.Formula) *qbcp.Propagator {
	tb.Helper()
	f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(ctx))
	if err != nil {
		tb.Fatal(err)
	}
	return &qbcp.Propagator{F: f}
}

// byDefinition is the oracle for Propagate. It uses no watches, but reduces every clause again and
// again. It returns the true literals in ascending order, or nil after a conflict.
func byDefinition(
	f *formula.Formula, abstraction logic.Level, ignored formula.Ref, assumed []logic.Lit,
) []logic.Lit {
	trail := slices.Clone(assumed)
	isTrue := func(l logic.Lit) bool { return slices.Contains(trail, l) }
	isFalse := func(l logic.Lit) bool { return isTrue(l.Not()) }
	innerFirst := func(a, b logic.Lit) int { return int(f.Level(b)) - int(f.Level(a)) }
	for before := -1; before < len(trail); {
		before = len(trail)
		for c := range f.Clauses() {
			if c == ignored || slices.ContainsFunc(f.Lits(c), isTrue) {
				continue
			}
			open := slices.DeleteFunc(slices.Clone(f.Lits(c)), isFalse)
			slices.SortFunc(open, innerFirst)
			for len(open) > 0 && f.Universal(open[0]) && f.Level(open[0]) >= abstraction {
				open = open[1:]
			}
			if len(open) == 0 {
				return nil
			}
			if len(open) == 1 {
				trail = append(trail, open[0])
			}
		}
	}
	slices.Sort(trail)
	return trail
}

// randomProbe assumes up to three random literals, and compares each propagation with the oracle.
// It returns the number of implied literals, and whether the probe ended in a conflict.
func randomProbe(
	t *testing.T, random *rand.Rand, propagator *qbcp.Propagator, ignored formula.Ref,
) (implied int, conflict bool) {
	t.Helper()
	f := propagator.F
	p := propagator.Prober()
	abstraction := logic.Level(random.IntN(8))
	p.Begin(abstraction, ignored)
	assumed := 0
	for !conflict && assumed < 3 && random.IntN(8) > 0 {
		l := logic.Lit(random.IntN(2 * f.Vars()))
		if p.Value(l) != logic.Open {
			continue
		}
		p.Assume(l)
		assumed++
		want := byDefinition(f, abstraction, ignored, p.Trail())
		conflict = !p.Propagate()
		var got []logic.Lit
		if !conflict {
			got = slices.Sorted(slices.Values(p.Trail()))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("the trail is %v with the conflict %v, want %v", p.Trail(), conflict, want)
		}
	}
	return len(p.Trail()) - assumed, conflict
}

func TestWatchesMissNothingOnAnyAbstraction(t *testing.T) {
	conflicts := 0
	allImplied := 0
	for seed := range uint64(oracle.Rounds(600)) {
		propagator := load(t, generate.Random(seed, 20))
		random := rand.New(rand.NewPCG(seed, 5))
		f := propagator.F
		for step := 0; step < 40 && !f.Decided(); step++ {
			clauses := slices.Collect(f.Clauses())
			ignored := clauses[random.IntN(len(clauses))]
			implied, conflict := randomProbe(t, random, propagator, ignored)
			allImplied += implied
			if conflict {
				conflicts++
			}
			// The watches must follow changes to the formula, even ones that change its truth value.
			if step%8 == 7 {
				f.Strengthen(ignored, f.Lits(ignored)[1:])
			}
		}
	}
	if conflicts == 0 || allImplied == 0 {
		t.Errorf("%d conflicts, %d implied literals", conflicts, allImplied)
	}
}

func TestPropagateAppliesOnlyTheRulesThatAreOn(t *testing.T) {
	// The unit 1 implies ¬3, and reduction then leaves the unit 4. The universal 5 is pure.
	const text = "e 1 4 0/a 2 5 0/e 3 6 7 0/1 0/-1 -3 0/4 2 3 0/5 6 7 0/5 -6 -7 0"
	fixedWith := func(unit, pure *formula.Tally) (lits []qdimacs.Lit) {
		propagator := load(t, oracle.Parse(t, text))
		propagator.Unit = unit
		propagator.Pure = pure
		propagator.Propagate()
		for _, fixed := range propagator.F.Fixed() {
			lits = append(lits, fixed.Lit)
		}
		slices.Sort(lits)
		return lits
	}
	if got := fixedWith(nil, nil); len(got) > 0 {
		t.Errorf("without any rule, %v were fixed", got)
	}
	if got := fixedWith(&formula.Tally{}, nil); !slices.Equal(got, []qdimacs.Lit{-3, 1, 4}) {
		t.Errorf("the unit rule fixed %v", got)
	}
	if got := fixedWith(nil, &formula.Tally{}); !slices.Contains(got, -5) {
		t.Errorf("the pure rule fixed %v", got)
	}
}

func BenchmarkProbes(b *testing.B) {
	e := load(b, generate.Large(generate.Chains, 20000))
	p := e.Prober()
	for b.Loop() {
		for l := range logic.Lit(2 * e.F.Vars()) {
			p.Begin(e.F.Level(l), formula.NoRef)
			p.Assume(l)
			p.Propagate()
		}
	}
}
