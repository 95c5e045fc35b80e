package cofactor_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/cofactor"
	"qprep/internal/engine/enginetest"
	"qprep/internal/engine/game"
)

func TestVerdictsAndMovesOnRandomFormulas(t *testing.T) {
	enginetest.OnCircuit(t, func(c circuit.Circuit, meter *work.Meter) game.Engine {
		return cofactor.New(c, meter, work.Unlimited, false)
	})
}
