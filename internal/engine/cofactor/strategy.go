package cofactor

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
)

// strategy records, for each eliminated variable, the constant value or the function that is best
// for the variable's player. It covers both existential and universal variables.
type strategy struct {
	// values gives the constant value of each variable that was assigned, and not eliminated by a
	// function.
	values []bool
	// gates is the graph in which the Skolem and Herbrand functions are stored. It has the same
	// variables as the circuit being simplified. It is nil unless keepFunctions was called.
	gates *circuit.Graph
	// functions maps each eliminated variable to its function, as a literal of the graph s.gates.
	// The entry of any other variable is NoLit. The function of x reads only variables that were
	// still in the circuit when x was eliminated.
	functions []circuit.Lit
	// source is the eliminator's current graph. `copies` maps each node of `source` to its copy in
	// the graph s.gates, or to NoLit if the node has not been copied.
	source *circuit.Graph
	copies circuit.Image
}

// keepFunctions makes later calls of `define` record Skolem and Herbrand functions. The variables
// must be the first nodes of g, and `variables` is their number.
func (s *strategy) keepFunctions(g *circuit.Graph, variables int) {
	s.gates = circuit.NewGraph()
	for x := range circuit.Node(variables) {
		s.gates.Variable(g.Level((x + 1).Pos()))
	}
	s.functions = slices.Repeat([]circuit.Lit{circuit.NoLit}, variables+1)
}

// startGraph tells the strategy that the functions passed to `define` from now on are literals of
// the graph g.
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
	// The last parameter of Substitute is a callback for variables that have no copy yet. It can be
	// nil here, because s.copies already has an entry for every variable.
	s.functions[x] = s.gates.Substitute(s.source, function.Node(), s.copies, nil).NotIf(function.Negative())
}

// compose returns a callback that builds, in g, the Skolem or Herbrand function of one of the
// winning player's variables. The built function reads only the losing player's variables.
// `opponent` maps each variable of the losing player to its literal in g, and each other variable
// to NoLit.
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
