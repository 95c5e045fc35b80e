package search_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/enginetest"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
)

func TestVerdictsAndMovesOnRandomClauses(t *testing.T) {
	enginetest.OnClauses(t, func(g *game.Game, meter *work.Meter) game.Engine {
		return search.NewOnClauses(g, meter)
	})
}

func TestVerdictsAndMovesOnRandomCircuits(t *testing.T) {
	enginetest.OnCircuit(t, func(c circuit.Circuit, meter *work.Meter) game.Engine {
		return search.NewOnCircuit(c, meter, false)
	})
}
