package cofactor

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
	"qprep/qdimacs"
)

// engine eliminates all blocks but the outermost, and decides that block by one SAT call.
type engine struct {
	*eliminator
	given  circuit.Circuit
	budget work.Ticks
	// copies maps the variables of the input circuit to those of the eliminator.
	copies circuit.Image
	// solver is the SAT solver that decides the last remaining quantifier block. It is nil until
	// all other blocks have been eliminated.
	solver *sat.Solver
}

// New returns an engine that decides c by quantifier elimination. The engine gives up if the
// circuit outgrows a limit in proportion to its initial size, or once the budget is spent. If
// `certify` is set, the outcome includes the winning player's functions.
func New(c circuit.Circuit, meter *work.Meter, budget work.Ticks, certify bool) game.Engine {
	e := &engine{given: c, budget: budget}
	e.eliminator, e.copies = newEliminator(c, nil, meter)
	if certify {
		e.keepFunctions(e.Graph, e.variables)
	}
	return e
}

// Status implements game.Engine.
func (e *engine) Status() game.Status {
	status := game.Status{Steps: e.steps, Bytes: e.bytes()}
	if e.solver != nil {
		status.Bytes += e.solver.Bytes()
	}
	return status
}

// Solve implements game.Engine.
func (e *engine) Solve() (outcome game.Outcome) {
	e.meter.Within(e.budget, func() { outcome = e.solve() })
	return outcome
}

func (e *engine) solve() game.Outcome {
	limit := e.firstLimit()
	e.simplify()
	for {
		b := e.innermost()
		if b.isLast {
			return e.outcome(e.decide(b))
		}
		if !e.cofactor(b, limit) {
			return game.Outcome{}
		}
	}
}

// decide returns the truth value of a circuit with one block. If the block's player wins, it
// records the winning values.
func (e *engine) decide(b block) qdimacs.Truth {
	e.solver = sat.New(e.meter)
	encoder := tseitin.New(e.Graph, e.solver)
	encoder.Require(e.Output.NotIf(b.universal), circuit.Both)
	playerWins := qdimacs.True
	if b.universal {
		playerWins = qdimacs.False
	}
	switch e.solver.Solve() {
	case logic.True:
		for _, x := range b.variables {
			e.values[x] = encoder.Value(x.Pos())
		}
		return playerWins
	case logic.False:
		return -playerWins
	default:
		return qdimacs.Unknown
	}
}

func (e *engine) outcome(truth qdimacs.Truth) game.Outcome {
	if truth == qdimacs.Unknown {
		return game.Outcome{}
	}
	// The variables of the outermost block are never replaced by functions. They only get constant
	// values, which are in e.values and form the first move.
	outcome := game.Outcome{Truth: truth, Play: make([]bool, e.given.Len())}
	for n, l := range e.copies {
		outcome.Play[n] = e.values[l.Node()]
	}
	if e.gates != nil {
		outcome.Functions = func(g *circuit.Graph, functions []circuit.Lit) bool {
			e.buildFunctions(truth, g, functions)
			return true
		}
	}
	return outcome
}

// buildFunctions implements game.Functions.
func (e *engine) buildFunctions(truth qdimacs.Truth, g *circuit.Graph, functions []circuit.Lit) {
	var own []circuit.Node
	opponent := slices.Repeat([]circuit.Lit{circuit.NoLit}, e.variables+1)
	for n := range e.given.Nodes() {
		switch {
		case e.given.IsGate(n):
		case game.Winner(e.given.Level(n.Pos())) == truth:
			own = append(own, n)
		default:
			opponent[e.copies[n].Node()] = functions[n]
		}
	}
	functionOf := e.compose(g, opponent)
	for _, n := range own {
		functions[n] = functionOf(e.copies[n].Node())
	}
}
