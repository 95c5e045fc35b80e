package rewrite

import (
	"slices"

	"qprep/internal/base/logic"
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
	var block []logic.Var
	var output circuit.Lit
	var least map[circuit.Node]int
	r.Meter.Within(r.Meter.Left()/4, func() { output, least = withThresholds(r) })
	colours := make([]symmetry.Colour, 2*r.Len())
	fanouts := r.FanoutsOf(output)
	for n := range circuit.Node(r.Len()) {
		level := r.Level(n.Pos())
		switch colour := symmetry.Colour(level) + 1; {
		case fanouts[n] == 0:
		case n == 0 || n == output.Node() || r.Frozen[r.Number(n)] || r.Narrow[r.Number(n)] != nil || r.Narrow != nil && level.Universal() && r.IsVariable(n):
			colours[n.Pos()], colours[n.Neg()] = symmetry.Fixed(symmetry.Vertex(n.Pos())), symmetry.Fixed(symmetry.Vertex(n.Neg()))
		case r.IsGate(n):
			colours[n.Pos()], colours[n.Neg()] = symmetry.Gate(least[n]), symmetry.Gate(least[n])+1
		default:
			colours[n.Pos()], colours[n.Neg()] = colour, colour
			if level == 0 {
				block = append(block, logic.Var(n))
			}
		}
	}
	if block == nil {
		return
	}
	// The graph numbers its variables like the nodes.
	var members []logic.Lit
	graph := symmetry.NewGraph(colours, func(g *symmetry.Graph) {
		for n := range r.Nodes() {
			g.Variable(logic.Var(n))
			if fanouts[n] > 0 {
				members = members[:0]
				for _, l := range r.Inputs(n) {
					members = append(members, logic.Lit(l))
				}
				g.Members(symmetry.Vertex(n.Pos()), members)
			}
		}
		r.Meter.Add(r.Edges())
	})
	demands := []circuit.Lit{r.Output}
	for _, c := range symmetry.Break(graph, block, 3*r.Edges(), r.Meter) {
		rest := circuit.True
		for _, pair := range slices.Backward(c) {
			l := circuit.Lit(pair[0])
			image := circuit.Lit(pair[1])
			rest = r.And(r.Or(l.Not(), image), r.Or(r.And(l.Not(), image), rest))
		}
		demands = append(demands, rest)
	}
	if len(demands) > 1 {
		r.Output = r.And(demands...)
		r.Tally.ClausesAdded += int64(len(demands) - 1)
	}
}
