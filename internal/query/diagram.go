package query

import (
	"context"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/qdimacs"
)

// listing is the state of quantifier elimination by enumerating the winning moves. The enumeration
// is a depth-first search, and each cube that it finds is a branch of its search tree. The result
// is that tree with equal subtrees merged, which is a decision diagram.
type listing struct {
	moves  *Moves
	meter  *work.Meter
	memory work.Allotment
	// failed is true once the solving engines, or the decision diagram that stores the cubes, have
	// run out of memory.
	failed bool

	graph *circuit.Graph
	// path holds the literals of the most recently enumerated cube, in the order in which the
	// depth-first search assumed them.
	path []step
}

// step is one literal on the path from the root of the decision diagram to the most recently
// enumerated cube.
type step struct {
	lit circuit.Lit
	// sibling is the finished decision diagram for the branch in which `lit` is false. It is the
	// constant False if no cube has been found in that branch.
	sibling circuit.Lit
}

func newListing(ctx context.Context, moves *Moves) *listing {
	l := &listing{
		moves:  moves,
		meter:  work.NewMeter(ctx),
		memory: moves.solver.options.Account.Open(),
		graph:  circuit.NewGraph(),
	}
	for range moves.vars {
		l.graph.Variable(0)
	}
	moves.assumed.meter = l.meter
	return l
}

// run continues the enumeration of winning moves, with a work budget of `turn` ticks. If the
// enumeration finishes, run returns the quantifier-free circuit. In that circuit, node i+1 stands
// for the variable l.moves.vars[i].
func (l *listing) run(ctx context.Context, turn work.Ticks) (c circuit.Circuit, finished bool, err error) {
	l.meter.Allow(turn)
	for !l.failed && !l.meter.Spent() {
		_, found, err := l.moves.Next(ctx)
		switch {
		case err != nil:
			return c, false, err
		case found:
			l.add(frame{frozen: l.moves.vars}.toNodes(l.moves.lastBranch))
			l.failed = !l.memory.Reserve(tuning.CofactorBytes * int64(l.graph.Len()))
		case l.moves.Complete():
			return l.result(), true, nil
		default:
			l.failed = !l.meter.Spent() && ctx.Err() == nil
			return c, false, nil
		}
	}
	return c, false, nil
}

// add inserts the next cube of the depth-first search into the decision diagram. The cube's
// literals are given in `branch`, in the order of the search. Where the cube first differs from the
// previous cube, the two cubes must have opposite literals.
func (l *listing) add(branch []circuit.Lit) {
	shared := 0
	for shared < len(l.path) && l.path[shared].lit == branch[shared] {
		shared++
	}
	if len(l.path) > 0 {
		sibling := l.diagramBelow(shared + 1)
		l.path = append(l.path[:shared], step{lit: branch[shared], sibling: sibling})
	}
	for _, lit := range branch[len(l.path):] {
		l.path = append(l.path, step{lit: lit, sibling: circuit.False})
	}
}

// diagramBelow returns the decision diagram that hangs below l.path[:steps]. This diagram is the
// disjunction of the cubes found so far that start with the literals of l.path[:steps], with these
// literals removed.
func (l *listing) diagramBelow(steps int) circuit.Lit {
	diagram := circuit.True
	for _, s := range slices.Backward(l.path[steps:]) {
		diagram = l.graph.Ite(s.lit, diagram, s.sibling)
	}
	return diagram
}

// result returns a circuit that is true for exactly the assignments of the listed variables that
// make the formula true. If the outermost block is universal, the enumerated winning moves make the
// formula false, so their disjunction is negated.
func (l *listing) result() circuit.Circuit {
	wins := circuit.False
	if l.moves.count.Sign() > 0 {
		wins = l.diagramBelow(0)
	}
	return circuit.Circuit{Graph: l.graph, Output: wins.NotIf(l.moves.assumed.frame.mover == qdimacs.ForAll)}
}
