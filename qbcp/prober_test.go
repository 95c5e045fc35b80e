package qbcp_test

import (
	"context"
	"maps"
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

// byDefinition propagates without watches: it reduces every clause again and
// again. It returns nil after a conflict.
func byDefinition(f *formula.Formula, abstraction logic.Level, ignored formula.Ref, assumed []logic.Lit) map[logic.Lit]bool {
	holds := map[logic.Lit]bool{}
	for _, l := range assumed {
		holds[l] = true
	}
	for before := -1; before < len(holds); {
		before = len(holds)
		for c := range f.Clauses() {
			if c == ignored || slices.ContainsFunc(f.Lits(c), func(l logic.Lit) bool { return holds[l] }) {
				continue
			}
			open := slices.DeleteFunc(slices.Clone(f.Lits(c)), func(l logic.Lit) bool { return holds[l.Not()] })
			slices.SortFunc(open, func(a, b logic.Lit) int { return int(f.Level(b)) - int(f.Level(a)) })
			for len(open) > 0 && f.Universal(open[0]) && f.Level(open[0]) >= abstraction {
				open = open[1:]
			}
			if len(open) == 0 {
				return nil
			}
			if len(open) == 1 {
				holds[open[0]] = true
			}
		}
	}
	return holds
}

func TestWatchesMissNothingOnAnyAbstraction(t *testing.T) {
	conflicts := 0
	implied := 0
	for seed := range uint64(oracle.Rounds(600)) {
		e := load(t, generate.Random(seed, 20))
		random := rand.New(rand.NewPCG(seed, 5))
		f := e.F
		p := e.Prober()
		for step := 0; step < 40 && !f.Decided(); step++ {
			clauses := slices.Collect(f.Clauses())
			ignored := clauses[random.IntN(len(clauses))]
			abstraction := logic.Level(random.IntN(8))
			p.Begin(abstraction, ignored)
			var assumed []logic.Lit
			for ok := true; ok && len(assumed) < 3 && random.IntN(8) > 0; {
				l := logic.Lit(random.IntN(2 * f.Vars()))
				if p.Value(l) != logic.Open {
					continue
				}
				p.Assume(l)
				want := byDefinition(f, abstraction, ignored, p.Trail())
				assumed = append(assumed, l)
				ok = p.Propagate()
				if ok != (want != nil) || ok && !slices.Equal(slices.Sorted(slices.Values(p.Trail())), slices.Sorted(maps.Keys(want))) {
					t.Fatalf("seed %d, step %d: trail %v, conflict %v, want %v", seed, step, p.Trail(), !ok, want)
				}
				implied += len(p.Trail()) - len(assumed)
				if !ok {
					conflicts++
				}
			}
			// The watches must follow changes, whatever those do to the truth value.
			if step%8 == 7 {
				f.Strengthen(ignored, f.Lits(ignored)[1:])
			}
		}
	}
	if conflicts == 0 || implied == 0 {
		t.Errorf("%d conflicts, %d implied literals", conflicts, implied)
	}
}

func TestPropagateAppliesOnlyTheRulesThatAreOn(t *testing.T) {
	// 1 is a unit; it leaves 4 a unit by reduction. The universal 5 is pure.
	const text = "e 1 4 0/a 2 5 0/e 3 6 7 0/1 0/-1 -3 0/4 2 3 0/5 6 7 0/5 -6 -7 0"
	for _, c := range []struct {
		unit, pure *formula.Tally
		want       []qdimacs.Lit
	}{{nil, nil, nil}, {&formula.Tally{}, nil, []qdimacs.Lit{-3, 1, 4}}, {nil, &formula.Tally{}, []qdimacs.Lit{-5}}} {
		e := load(t, oracle.Parse(t, text))
		e.Unit = c.unit
		e.Pure = c.pure
		e.Propagate()
		var got []qdimacs.Lit
		for _, fixed := range e.F.Fixed() {
			got = append(got, fixed.Lit)
		}
		slices.Sort(got)
		if c.pure == nil && !slices.Equal(got, c.want) || c.pure != nil && !slices.Contains(got, c.want[0]) {
			t.Errorf("fixed %v, want %v", got, c.want)
		}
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
