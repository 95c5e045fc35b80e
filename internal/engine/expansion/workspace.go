package expansion

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
)

// budget holds what all recursive levels of one engine share: the work meter, the memory count and
// limit, and the options.
type budget struct {
	meter       *work.Meter
	refinements int
	// maxBytes is the limit on the total memory of the engine's graphs and SAT solvers. `bytes` is
	// the latest measurement of that total.
	maxBytes, bytes int64
	// matchesGates is a copy of Options.MatchGates. It allows refinements that replace a variable
	// of the opponent by a gate.
	matchesGates bool
}

// workspace is a circuit graph together with the SAT solver into which the graph is encoded. A
// player and all the nested abstractions that propose its moves use the same workspace.
type workspace struct {
	*budget
	graph   *circuit.Graph
	solver  *sat.Solver
	encoder *tseitin.Encoder
	// tree records the refinements, from which the opponent's Skolem or Herbrand functions can be
	// built. It is nil unless Options.Certify is set.
	tree *refinementTree
	// constantsOnly is true if the opponent's answers must not be generalised into functions.
	constantsOnly bool
	// assumptions hold in every call of the solver.
	assumptions []logic.Lit
	// counted is the number of bytes that this workspace has added to the engine's total in
	// budget.bytes. opponentBytes is the part of `counted` that belongs to the opponent's SAT
	// solvers and graphs.
	counted, opponentBytes int64
	// marks and `image` are scratch space, indexed by node.
	marks []bool
	image circuit.Image
}

func (b *budget) newWorkspace(solver *sat.Solver) *workspace {
	const setupTicks = 200
	w := &workspace{budget: b, graph: circuit.NewGraph(), solver: solver}
	w.encoder = tseitin.New(w.graph, w.solver)
	b.meter.Add(setupTicks)
	return w
}

// recount measures the memory of this workspace's graph and SAT solver, and updates the total for
// the whole engine. It reports whether the total is within maxBytes.
func (w *workspace) recount() bool {
	const perNode, perEdge = 70, 8
	now := w.solver.Bytes() + int64(w.graph.Len()*perNode+w.graph.Edges()*perEdge) + w.opponentBytes
	w.bytes += now - w.counted
	w.counted = now
	return w.bytes <= w.maxBytes
}

// values returns the values of some literals in the solver's model.
func (w *workspace) values(lits []circuit.Lit) []bool {
	values := make([]bool, len(lits))
	for i, l := range lits {
		values[i] = w.encoder.Value(l)
	}
	return values
}
