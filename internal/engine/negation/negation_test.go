package negation_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/enginetest"
	"qprep/internal/engine/game"
	"qprep/internal/engine/negation"
	"qprep/internal/engine/search"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// bySearch is a negation.Solver that runs the search on the problem's gates.
func bySearch(meter *work.Meter) negation.Solver {
	return func(p *problem.Problem) (qdimacs.Answer, game.Functions, error) {
		c, source, err := circuit.Load(p, circuit.LoadOptions{})
		if err != nil {
			return qdimacs.Answer{}, nil, err
		}
		outcome := search.NewOnCircuit(c.Circuit, meter, false).Solve()
		answer := qdimacs.Answer{Truth: outcome.Truth}
		if source.Outer.Quantifier == outcome.Truth.Winner() {
			// Loading numbers the nodes in the order of the prefix.
			for i, v := range source.Outer.Vars {
				answer.Assignment = append(answer.Assignment, problem.Signed(v, outcome.Play[i+1]))
			}
		}
		return answer, nil, nil
	}
}

func TestVerdictsAndMovesOnRandomFormulas(t *testing.T) {
	enginetest.OnCircuit(t, func(c circuit.Circuit, meter *work.Meter) game.Engine {
		if c.Output.Node() == circuit.False.Node() {
			// The engine leaves a constant output to the other engines.
			return search.NewOnCircuit(c, meter, false)
		}
		return negation.New(c, bySearch(meter))
	})
}
