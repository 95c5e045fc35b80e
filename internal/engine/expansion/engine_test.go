package expansion_test

import (
	"math/rand/v2"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/enginetest"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
)

func TestVerdictsAndMovesOnRandomFormulas(t *testing.T) {
	enginetest.OnCircuit(t, func(c circuit.Circuit, meter *work.Meter) game.Engine {
		return expansion.New(c, meter, expansion.Options{MaxBytes: 1 << 30})
	})
}

// In ∃x ∀u. x ≠ u over many bits, constant answers would need one refinement for each value of x.
func TestACopyingOpponentIsFoundFromOneAnswer(t *testing.T) {
	g := circuit.NewGraph()
	var differences []circuit.Lit
	for range 32 {
		x := g.Variable(0)
		u := g.Variable(1)
		differences = append(differences, g.Ite(x, u, u.Not()).Not())
	}
	c := circuit.Circuit{Graph: g, Output: g.Or(differences...)}
	engine := expansion.New(c, work.NewMeter(t.Context()), expansion.Options{MaxBytes: 1 << 30})
	truth := engine.Solve().Truth
	if steps := engine.Status().Steps; truth != game.Winner(1) || steps != 1 {
		t.Errorf("%v after %d refinements, want false after one", truth, steps)
	}
}

// The opponent must make each u equal to a parity of the outer variables. The circuit states that by
// two inequalities in separate gates, and decision trees cannot learn a wide parity.
func TestSimulationFindsTheGatesThatTheOpponentCopies(t *testing.T) {
	refinements := func(matchGates bool) int {
		random := rand.New(rand.NewPCG(1, 1))
		g := circuit.NewGraph()
		var outer, conditions []circuit.Lit
		for range 14 {
			outer = append(outer, g.Variable(0))
		}
		for range 10 {
			parity := circuit.False
			for _, i := range random.Perm(len(outer))[:7] {
				parity = g.Ite(outer[i], parity.Not(), parity)
			}
			u := g.Variable(1)
			spare := g.Variable(1)
			conditions = append(conditions, spare,
				g.Or(u, parity.Not(), spare.Not()), g.Or(u.Not(), parity, spare.Not()))
		}
		c := circuit.Circuit{Graph: g, Output: g.And(conditions...).Not()}
		options := expansion.Options{MaxBytes: 1 << 30, MatchGates: matchGates}
		engine := expansion.New(c, work.NewMeter(t.Context()), options)
		if truth := engine.Solve().Truth; truth != game.Winner(1) {
			t.Fatalf("got %v, want false", truth)
		}
		return engine.Status().Steps
	}
	with := refinements(true)
	without := refinements(false)
	if 2*with > without {
		t.Errorf("%d refinements with matching, and %d without", with, without)
	}
}
