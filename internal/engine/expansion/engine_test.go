package expansion_test

import (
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
