package instantiation_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/enginetest"
	"qprep/internal/engine/game"
	"qprep/internal/engine/instantiation"
)

func TestVerdictsAndMovesOnRandomFormulas(t *testing.T) {
	enginetest.OnCircuit(t, func(c circuit.Circuit, meter *work.Meter) game.Engine {
		return instantiation.New(c, nil, meter)
	})
}
