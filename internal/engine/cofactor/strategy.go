package cofactor

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
)

// strategy records how each variable is best played, for both players.
type strategy struct {
	// values gives the value of each variable that has no function.
	values []bool
	// gates has the same variables as the eliminator's circuit. It is nil unless functions are kept.
	gates *circuit.Graph
	// functions maps each eliminated variable to a literal of gates, and any other variable to NoLit.
	// A function reads only variables that were still in the circuit when its variable left.
	functions []circuit.Lit
	// source is the eliminator's current graph. copies maps its nodes to gates, or to NoLit.
	source *circuit.Graph
	copies circuit.Image
}

// keepFunctions makes define record its functions. The variables are the first nodes of g.
func (s *strategy) keepFunctions(g *circuit.Graph, variables int) {
	s.gates = circuit.NewGraph()
	for x := range circuit.Node(variables) {
		s.gates.Variable(g.Level((x + 1).Pos()))
	}
	s.functions = slices.Repeat([]circuit.Lit{circuit.NoLit}, variables+1)
}

// startGraph announces the graph in which the next functions are built.
func (s *strategy) startGraph(g *circuit.Graph, variables int) {
	if s.gates == nil {
		return
	}
	s.source = g
	s.copies = s.copies[:0]
	for x := range circuit.Node(variables + 1) {
		s.copies = append(s.copies, x.Pos())
	}
}

// define records the function of an eliminated variable.
func (s *strategy) define(x circuit.Node, function circuit.Lit) {
	if s.gates == nil {
		return
	}
	for len(s.copies) < s.source.Len() {
		s.copies = append(s.copies, circuit.NoLit)
	}
	// All variables have their copies, so none needs a definition.
	s.functions[x] = s.gates.Substitute(s.source, function.Node(), s.copies, nil).NotIf(function.Negative())
}

// compose returns a function that builds a variable's function in g, over the opponent's variables.
// opponent maps each variable of the opponent to its literal in g, and each other variable to NoLit.
func (s *strategy) compose(g *circuit.Graph, opponent []circuit.Lit) func(circuit.Node) circuit.Lit {
	image := slices.Repeat(circuit.Image{circuit.NoLit}, s.gates.Len())
	copy(image, opponent)
	image[0] = circuit.False
	definition := func(x circuit.Node) circuit.Lit {
		if s.functions[x] == circuit.NoLit {
			return circuit.Constant(s.values[x])
		}
		return s.functions[x]
	}
	return func(x circuit.Node) circuit.Lit { return g.Substitute(s.gates, x, image, definition) }
}

func (s *strategy) bytes() int64 {
	if s.gates == nil {
		return 0
	}
	return tuning.CofactorBytes / 2 * int64(s.gates.Len()+s.gates.Edges())
}
