package search

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/core/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/aiger"
)

// Options adjusts the search on a circuit.
type Options struct {
	Style Style
	// Certify gives the outcome functions.
	Certify bool
}

// Solve decides a circuit, unless the meter runs out. The outcome goes by its nodes.
func Solve(c circuit.Circuit, meter *work.Meter, options Options) game.Outcome {
	dense, image := closeUp(c)
	e := encode(dense, options.Style, meter)
	trace := &trace{given: map[ID][]logic.Lit{}, learnt: map[ID]span{}}
	if options.Certify {
		e.Observer = trace
	}
	loser, decided := e.Run(e)
	outcome := game.Outcome{Refinements: e.conflicts}
	if !decided {
		return outcome
	}
	outcome.Truth, outcome.Play = -game.Winner(logic.Level(loser)), make(game.Play, c.Len())
	for n := range c.Nodes() {
		if l := e.lits[Existential][image[n].Var()]; c.IsVariable(n) && l != logic.NoLit {
			outcome.Play[n] = e.Saved[l.Var()]
		}
	}
	if options.Certify {
		outcome.Functions = func(graph *aiger.Graph, functions []aiger.Lit) {
			inner := make([]aiger.Lit, dense.Len())
			for n := range c.Nodes() {
				if c.IsVariable(n) {
					inner[image[n].Var()] = functions[n]
				}
			}
			trace.extract(e, loser, graph, inner)
			for n := range c.Nodes() {
				if c.IsVariable(n) {
					functions[n] = inner[image[n].Var()]
				}
			}
		}
	}
	return outcome
}

// closeUp copies a circuit without its empty levels.
func closeUp(c circuit.Circuit) (circuit.Circuit, circuit.Image) {
	g, levels := circuit.NewGraph(), make([]logic.Level, c.Len())
	for level, vars := range c.Blocks() {
		for _, n := range vars {
			levels[n] = logic.Level(level)
		}
	}
	image := c.Copy(func(n circuit.Node) circuit.Lit { return g.Variable(levels[n]) },
		func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return g.And(inputs...) })
	return circuit.Circuit{Graph: g, Output: image.Of(c.Output)}, image
}
