package driver

import (
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/game"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/qdimacs"
)

// stepsAt returns the advance of some steps at one level of the prefix.
func stepsAt(level logic.Level, steps int) (advance game.Advance) {
	for range steps {
		advance.Step(level)
	}
	return advance
}

func TestOnlyAnEngineWithoutProspectsIsHopeless(t *testing.T) {
	for _, c := range []struct {
		name     string
		engine   Engine
		shape    shape
		now      game.Status
		hopeless bool
	}{
		{"inner conflicts", Search, manyBlocks, game.Status{Steps: 900, Advance: stepsAt(9, 900)}, true},
		{"outer conflicts", Search, manyBlocks, game.Status{Steps: 900, Advance: stepsAt(1, 9)}, false},
		{"too few conflicts", Search, manyBlocks, game.Status{Steps: 9}, false},
		{"few blocks", Search, fewBlocks, game.Status{Steps: 900, Advance: stepsAt(0, 900)}, true},
		{"steady freedom", Expansion, fewBlocks, game.Status{Steps: 99, Freedom: 499}, true},
		{"falling freedom", Expansion, fewBlocks, game.Status{Steps: 99, Freedom: 300}, false},
		{"too few refinements", Expansion, fewBlocks, game.Status{Steps: 3, Freedom: 500}, false},
	} {
		row, _ := rowOf(c.engine)
		w := &worker{status: c.now}
		w.row = row
		w.snapshot = &snapshot{shape: c.shape, budget: 30_000_000}
		w.ticks = 4_000_000
		w.older = speedSample{ticks: w.ticks / 2, freedom: 500}
		if w.hopeless() != c.hopeless {
			t.Errorf("%s: hopeless is %v", c.name, !c.hopeless)
		}
	}
}

func TestAHopelessEngineDoesNotPassOnItsTicks(t *testing.T) {
	const budget = 20_000_000
	f := generate.Hard()
	// One new universal turns the SAT problem into a QBF with few blocks.
	const universal, inner = 801, 802
	f.Matrix.Add(1, universal, inner)
	f.Matrix.Add(2, 3, -universal, -inner)
	f.Prefix = []qdimacs.Block{
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{universal}},
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{inner}},
	}
	onlySearch := Options{Options: schedule.Options{Only: []schedule.Technique{searchTechnique}}}
	d := mustStart(t, problem.OfClauses(f), onlySearch, simplified)
	defer d.close()
	search := engineHooks{d}.PrepareSearch().(*shortSearch)
	defer search.release()
	search.Start(budget)
	must(t, search.inner.drive(t.Context(), budget))
	left := search.inner.workers
	if len(left) != 1 || left[0].row.name != Expansion || search.inner.used > budget*9/10 {
		t.Errorf("%d engines are left after %d of %d ticks", len(left), search.inner.used, budget)
	}
}
