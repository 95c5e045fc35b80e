package rewrite

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/symmetry"
)

// BreakSymmetries adds lex-leader constraints for the outermost block to the output, if that block is
// existential. Package symmetry explains the method. In a DQBF it uses only symmetries that fix the
// universal variables and the variables with explicit dependency sets.
func BreakSymmetries(r *Rewriter) {
	if work.Ticks(r.Edges())*tuning.SymmetryLeastTicks > r.Meter.Left() {
		return
	}
	var output circuit.Lit
	var bounds map[circuit.Node]int
	r.Meter.Within(r.Meter.Left()/4, func() { output, bounds = withThresholds(r) })
	fanouts := r.FanoutsOf(output)
	colours, block := r.colour(output, fanouts, bounds)
	if block == nil {
		return
	}
	graph := symmetry.NewGraph(colours, func(g *symmetry.Graph) { r.addEdges(g, fanouts) })

	conjuncts := []circuit.Lit{r.Output}
	for _, comparison := range symmetry.Break(graph, block, 3*r.Edges(), r.Meter) {
		conjuncts = append(conjuncts, r.lexLeader(comparison))
	}
	if len(conjuncts) > 1 {
		r.Output = r.And(conjuncts...)
		r.Tally.ClausesAdded += int64(len(conjuncts) - 1)
	}
}

// colour returns the vertex colours of the graph on which symmetries are detected. The graph has a
// vertex for each literal of the circuit, and circuit node n corresponds to logic.Var(n). `block`
// lists the variables of level 0 that a symmetry may permute.
func (r *Rewriter) colour(
	output circuit.Lit, fanouts []int32, bounds map[circuit.Node]int,
) (colours []symmetry.Colour, block []logic.Var) {
	colours = make([]symmetry.Colour, 2*r.Len())
	for n := range circuit.Node(r.Len()) {
		v := logic.Var(n)
		level := r.Level(n.Pos())
		switch {
		case fanouts[n] == 0:
		case n == output.Node() || r.mustStayFixed(n):
			colours[v.Pos()] = symmetry.Fixed(v.Pos())
			colours[v.Neg()] = symmetry.Fixed(v.Neg())
		case r.IsGate(n):
			colours[v.Pos()] = symmetry.Gate(bounds[n])
			colours[v.Neg()] = symmetry.Gate(bounds[n]) + 1
		default:
			colours[v.Pos()] = symmetry.Colour(level) + 1
			colours[v.Neg()] = symmetry.Colour(level) + 1
			if level == 0 {
				block = append(block, v)
			}
		}
	}
	return colours, block
}

// mustStayFixed reports whether no symmetry may move the node.
func (r *Rewriter) mustStayFixed(n circuit.Node) bool {
	number := r.Number(n)
	isUniversalOfDQBF := r.Narrow != nil && r.IsVariable(n) && r.Level(n.Pos()).Universal()
	return n == circuit.False.Node() || r.Frozen[number] || r.Narrow[number] != nil || isUniversalOfDQBF
}

// addEdges adds the circuit's wires to the graph for symmetry detection. It connects each gate to
// the gate's inputs, and skips the gates whose fanout is zero.
func (r *Rewriter) addEdges(g *symmetry.Graph, fanouts []int32) {
	var members []logic.Lit
	for n := range r.Nodes() {
		g.Variable(logic.Var(n))
		if fanouts[n] == 0 {
			continue
		}
		members = members[:0]
		for _, l := range r.Inputs(n) {
			members = append(members, logic.Lit(l))
		}
		g.Members(logic.Var(n).Pos(), members)
	}
	r.Meter.Add(r.Edges())
}

// lexLeader builds the lex-leader constraint of one symmetry as gates. `comparison` pairs each
// literal with its image under the symmetry. The gates are built from the least significant pair to
// the most significant pair.
func (r *Rewriter) lexLeader(comparison symmetry.Comparison) circuit.Lit {
	holds := circuit.True
	for _, pair := range slices.Backward(comparison) {
		l := circuit.Lit(pair[0])
		image := circuit.Lit(pair[1])
		notGreater := r.Or(l.Not(), image)
		less := r.And(l.Not(), image)
		holds = r.And(notGreater, r.Or(less, holds))
	}
	return holds
}
