package rewrite

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/symmetry"
)

// BreakSymmetries makes lex-leader constraints for an outermost existential block part of the output; see package
// symmetry. In a DQBF the universals and the variables with dependency sets are not moved.
func BreakSymmetries(r *Rewriter) {
	if work.Ticks(r.Edges())*tuning.SymmetryLeastTicks > r.Meter.Left() {
		return
	}
	var block []circuit.Node
	var output circuit.Lit
	var least map[circuit.Node]int
	r.Meter.Within(r.Meter.Left()/4, func() { output, least = withThresholds(r) })
	colours := make([]symmetry.Colour, 2*r.Len())
	fanouts := r.FanoutsOf(output)
	for n := range circuit.Node(r.Len()) {
		level := r.Level(n.Pos())
		switch colour := symmetry.Colour(level) + 1; {
		case fanouts[n] == 0:
		case n == 0 || n == output.Var() || r.Frozen[r.Number(n)] || r.Narrow[r.Number(n)] != nil || r.Narrow != nil && level.Universal() && r.IsVariable(n):
			colours[n.Pos()], colours[n.Neg()] = symmetry.Fixed(n.Pos()), symmetry.Fixed(n.Neg())
		case r.IsGate(n):
			colours[n.Pos()], colours[n.Neg()] = symmetry.Gate(least[n]), symmetry.Gate(least[n])+1
		default:
			colours[n.Pos()], colours[n.Neg()] = colour, colour
			if level == 0 {
				block = append(block, n)
			}
		}
	}
	if block == nil {
		return
	}
	graph := symmetry.NewGraph(colours, func(g *symmetry.Graph) {
		for n := range r.Nodes() {
			g.Variable(n)
			if fanouts[n] > 0 {
				g.Members(n.Pos(), r.Inputs(n))
			}
		}
		r.Meter.Add(r.Edges())
	})
	demands := []circuit.Lit{r.Output}
	for _, c := range symmetry.Break(graph, block, 3*r.Edges(), r.Meter) {
		rest := circuit.True
		for _, pair := range slices.Backward(c) {
			rest = r.And(r.Or(pair[0].Not(), pair[1]), r.Or(r.And(pair[0].Not(), pair[1]), rest))
		}
		demands = append(demands, rest)
	}
	if len(demands) > 1 {
		r.Output = r.And(demands...)
		r.Tally.ClausesAdded += int64(len(demands) - 1)
	}
}
