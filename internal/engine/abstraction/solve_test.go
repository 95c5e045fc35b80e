package abstraction_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/enginetest"
	"qprep/internal/engine/game"
)

func TestVerdictsAndMovesOnRandomFormulas(t *testing.T) {
	enginetest.OnClauses(t, func(g *game.Game, meter *work.Meter) game.Engine {
		return abstraction.New(g, meter, nil)
	})
}
