package rewrite

import (
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
)

// Miniscope moves each quantifier inward past the inputs of the output that do not mention its
// variable, and then pulls all quantifiers out again into the fewest blocks. For example,
// ∀u ∃y,z. φ(u,y) ∧ ψ(z) becomes ∃z ∀u ∃y. φ(u,y) ∧ ψ(z). If the output is a conjunction,
// existential variables move; if it is a disjunction, universal variables move.
//
// Miniscope visits the quantifier levels from the innermost to the outermost. At level k, it groups
// the inputs of the output gate into scopes: two inputs are in the same scope if they share a node
// of level k or higher. The level-k variables of a scope may move outward until they reach the next
// outer level that occurs in the scope. The cost is nearly linear. The technique does not apply to
// a DQBF.
//
// See Ayari and Basin, "QUBOS: Deciding Quantified Boolean Logic Using Propositional
// Satisfiability Solvers" (FMCAD 2002).
func Miniscope(r *Rewriter) {
	if r.Narrow != nil || !r.IsGate(r.Output.Node()) {
		return
	}
	m := &miniscoper{
		Rewriter: r,
		inPart:   make([]bool, r.Len()),
		pending:  make([][]circuit.Node, r.Len()),
		under:    make([]circuit.Node, r.Len()),
	}
	// Variables of only one quantifier are moved. `movers` is the parity of their levels: 0 for
	// existentials, and 1 for universals.
	movers := logic.Level(r.Output & 1)
	levels := make([]logic.Level, r.Len())
	byLevel := m.nest()
	for level, nodes := range byLevel {
		for _, n := range nodes {
			levels[n] = logic.Level(level)
			if levels[n]&1 != movers || levels[n] <= r.Outermost {
				continue
			}
			// The node n moves outward to the level of the scope that encloses its own scope.
			// levels[m.under[n]] is already final, because the loop visits outer levels first.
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
		r.rebuild(changes{level: func(n circuit.Node) logic.Level { return levels[n] }})
	}
}

type miniscoper struct {
	*Rewriter
	// scopes is a union-find structure that groups the nodes by quantifier scope. It groups only
	// the nodes in the cone of the output gate. inPart[n] is true if the node n is in that cone.
	scopes flat.UnionFind[circuit.Node]
	inPart []bool
	// pending[s] lists the nodes in the quantifier scope s whose enclosing scope is not known yet.
	// The index s is the scope's union-find representative.
	pending [][]circuit.Node
	// under describes how the quantifier scopes are nested. For a node n, under[n] is some node of
	// the scope that directly encloses the scope of n. It is zero if no scope encloses the scope of
	// n.
	under []circuit.Node
}

// nest computes how the quantifier scopes are nested, and stores the result in m.under. It returns
// the nodes that the output gate reads directly or indirectly, grouped by quantifier level.
func (m *miniscoper) nest() (byLevel [][]circuit.Node) {
	type edge struct{ gate, input circuit.Node }
	top := m.Output.Node()
	m.scopes.Reset(m.Len())
	byLevel = make([][]circuit.Node, m.Level(m.Output)+1)
	edges := make([][]edge, len(byLevel))
	for i, fanout := range m.Fanouts() {
		if n := circuit.Node(i); fanout > 0 && n != top && n != 0 {
			level := m.Level(n.Pos())
			m.inPart[n] = true
			byLevel[level] = append(byLevel[level], n)
			for _, l := range m.Inputs(n) {
				if l.Node() != 0 {
					edges[m.Level(l)] = append(edges[m.Level(l)], edge{gate: n, input: l.Node()})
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
