package expansion

import (
	"qprep/internal/core/circuit"
)

// Certifies reports whether Solve can give functions for a circuit: it has at most two blocks.
// With more, nothing short of an interpolant says which answer beats a move.
func Certifies(c circuit.Circuit) bool {
	blocks := c.Blocks()
	return len(blocks) <= 2 || len(blocks) == 3 && len(blocks[0]) == 0
}

// refinement is a strategy for a block, and the goal that the other player has against it.
type refinement struct {
	block    []circuit.Node
	strategy []circuit.Lit
	goal     circuit.Lit
}

// counterFunctions gives the second player of two its functions, after the first has lost:
// no move reaches the goals of all refinements, so it follows one whose goal is missed.
// image takes the variables of the two blocks to the matrix.
func (p *player) counterFunctions(first, second []circuit.Node, image circuit.Image, g *circuit.Graph, functions circuit.Image) {
	inMatrix := make(circuit.Image, p.graph.Len())
	for _, n := range first {
		inMatrix[image[n].Var()] = functions[n]
	}
	g.Compose(p.graph, inMatrix)
	for _, r := range p.history {
		for i, n := range r.block {
			inMatrix[n] = g.Ite(inMatrix.Of(r.goal), inMatrix[n], inMatrix.Of(r.strategy[i]))
		}
	}
	for _, n := range second {
		functions[n] = inMatrix[image[n].Var()]
	}
}
