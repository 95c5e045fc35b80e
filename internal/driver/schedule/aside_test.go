package schedule

import (
	"context"
	"reflect"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/qdimacs"
)

type joinCounts struct{ used, discarded int }

// gateRecorder stands for engines that only look at the circuit of the input.
type gateRecorder struct {
	Engines
	run *Run
	// joins is nil if there is no spare thread.
	joins *joinCounts
	gates gate.Recovered
}

func (g *gateRecorder) Usable() bool { return true }

func (g *gateRecorder) Aside(_ int64, prepare func(*work.Meter) func()) func(bool) {
	if g.joins == nil {
		return nil
	}
	job := prepare(work.NewMeter(context.Background()))
	return func(wanted bool) {
		if wanted {
			g.joins.used++
		} else {
			g.joins.discarded++
		}
		job()
	}
}

func (g *gateRecorder) PrepareSearch() ShortSearch {
	g.gates = g.run.Gates()
	return nil
}

func inputGates(t *testing.T, f *qdimacs.Formula, joins *joinCounts) (gate.Recovered, work.Ticks) {
	t.Helper()
	r, err := Load(problem.OfClauses(f), Options{}, formula.Config{}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	engines := &gateRecorder{run: r, joins: joins}
	partner := newPartner(r, engines, Plan{})
	partner.besideSymmetries(r.breakInputSymmetries)
	partner.atInput()
	return engines.gates, r.F.Meter.Used()
}

func TestGatesFromASpareThreadAreTheSame(t *testing.T) {
	formulas := []*qdimacs.Formula{generate.Pigeons(5)}
	for seed := range uint64(100) {
		formulas = append(formulas, generate.Random(seed, 20))
	}
	joins := &joinCounts{}
	for i, f := range formulas {
		want, wantTicks := inputGates(t, f, nil)
		got, ticks := inputGates(t, f, joins)
		if !reflect.DeepEqual(got, want) || ticks != wantTicks {
			t.Fatalf("formula %d: the circuits differ, or %d ticks are not %d", i, ticks, wantTicks)
		}
	}
	if joins.used == 0 || joins.discarded == 0 {
		t.Errorf("%d circuits were used and %d discarded; want some of each", joins.used, joins.discarded)
	}
}
