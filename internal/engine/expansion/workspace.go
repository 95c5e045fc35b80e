package expansion

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
)

// budget is what all players of one engine share: the account of work and memory, and the options.
type budget struct {
	meter       *work.Meter
	refinements int
	// maxBytes is the memory that all workspaces together may take, and bytes is the memory that
	// they took at the last count.
	maxBytes, bytes int64
	// matchesGates is Options.MatchGates.
	matchesGates bool
}

// workspace is a graph with a SAT solver. A player shares its workspace with its abstraction, with
// the abstraction's abstraction, and so on.
type workspace struct {
	*budget
	graph   *circuit.Graph
	solver  *sat.Solver
	encoder *tseitin.Encoder
	// tree records the refinements. It is nil unless functions may be wanted.
	tree *refinementTree
	// constantsOnly is true if the opponent's answers must not be generalised into functions.
	constantsOnly bool
	// assumptions hold in every call of the solver.
	assumptions []logic.Lit
	// counted is the memory that this workspace has added to budget.bytes. opponentBytes is the
	// part of counted that belongs to the opponents' workspaces, which are kept from one candidate
	// move to the next.
	counted, opponentBytes int64
	// marks and image are scratch space, indexed by node.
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

// recount updates the count of the memory that all workspaces use, and reports whether the count is
// within maxBytes.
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
