package rewrite

import (
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
)

// Miniscope moves the quantifiers in over the parts of the output that do not mention
// their variables, and pulls them out again in the fewest blocks. The output is a
// conjunction, in which existentials move, or a disjunction, in which universals do.
//
// From the inside out, the parts that share a node of some level or beyond form a scope.
// Its variables need only follow the next outer level that the scope reads.
//
// See Ayari and Basin, "QUBOS: Deciding Quantified Boolean Logic Using Propositional
// Satisfiability Solvers" (FMCAD 2002).
func Miniscope(r *Rewriter) {
	if r.Narrow != nil || !r.IsGate(r.Output.Node()) {
		return
	}
	m := &miniscoper{Rewriter: r, inPart: make([]bool, r.Len()), pending: make([][]circuit.Node, r.Len()), under: make([]circuit.Node, r.Len())}
	movers := logic.Level(r.Output & 1)
	levels := make([]logic.Level, r.Len())
	byLevel := m.nest()
	for level, nodes := range byLevel {
		for _, n := range nodes {
			levels[n] = logic.Level(level)
			if levels[n]&1 != movers || levels[n] <= r.Outermost {
				continue
			}
			// The scope that it lies in has its new level already.
			levels[n] = max(levels[m.under[n]], r.Outermost)
			levels[n] += levels[n]&1 ^ movers
		}
	}
	moved := 0
	for n := range r.Nodes() {
		if levels[n] == 0 && !m.inPart[n] {
			levels[n] = r.Level(n.Pos())
		}
		if r.IsVariable(n) && levels[n] != r.Level(n.Pos()) {
			moved++
		}
	}
	if moved > 0 {
		r.Tally.VariablesMoved += int64(moved)
		r.rebuild(step{level: func(n circuit.Node) logic.Level { return levels[n] }})
	}
}

type miniscoper struct {
	*Rewriter
	// scopes joins the nodes below the parts, which inPart marks.
	scopes flat.UnionFind[circuit.Node]
	inPart []bool
	// pending has, by root, the nodes of the set's outermost level so far.
	pending [][]circuit.Node
	// under has, by node, a node of the scope that its own lies in, or zero.
	under []circuit.Node
}

// nest fills in under, and returns the nodes below the parts by level.
func (m *miniscoper) nest() (byLevel [][]circuit.Node) {
	type edge struct{ gate, input circuit.Node }
	top := m.Output.Node()
	m.scopes.Reset(m.Len())
	byLevel = make([][]circuit.Node, m.Level(m.Output)+1)
	edges := make([][]edge, len(byLevel))
	for i, fanout := range m.Fanouts() {
		if n := circuit.Node(i); fanout > 0 && n != top && n != 0 {
			m.inPart[n], byLevel[m.Level(n.Pos())] = true, append(byLevel[m.Level(n.Pos())], n)
			for _, l := range m.Inputs(n) {
				if l.Node() != 0 {
					edges[m.Level(l)] = append(edges[m.Level(l)], edge{n, l.Node()})
				}
			}
		}
	}
	for level, nodes := range slices.Backward(byLevel) {
		for _, e := range edges[level] {
			a := m.scopes.Root(e.gate)
			b := m.scopes.Root(e.input)
			for _, n := range m.pending[a] {
				m.under[n] = e.input
			}
			m.scopes.Join(a, b)
			m.pending[a] = nil
		}
		for _, n := range nodes {
			m.pending[m.scopes.Root(n)] = append(m.pending[m.scopes.Root(n)], n)
		}
	}
	return byLevel
}
