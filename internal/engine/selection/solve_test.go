package selection_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/engine/enginetest"
	"qprep/internal/engine/game"
	"qprep/internal/engine/selection"
)

func TestVerdictsAndMovesOnRandomFormulas(t *testing.T) {
	enginetest.OnClauses(t, func(g *game.Game, meter *work.Meter) game.Engine {
		return selection.New(g, meter, 0)
	})
}
