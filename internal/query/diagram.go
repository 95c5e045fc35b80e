package query

import (
	"context"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/qdimacs"
)

// listing eliminates quantifiers by listing the winning moves. The cubes are the branches of the
// listing's search tree. The result is that tree with its equal subtrees merged: a decision diagram.
type listing struct {
	moves  *Moves
	meter  *work.Meter
	memory work.Allotment
	// failed is true once the engines or the cubes have run out of memory.
	failed bool

	graph *circuit.Graph
	// path is the latest cube, in the order in which the search assumed its literals.
	path []step
}

// step is a literal on the path to the latest cube.
type step struct {
	lit circuit.Lit
	// sibling is the finished diagram below the opposite literal, or False if no cube has been there.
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

// run lists winning moves for the amount of work in turn, and returns the circuit if the listing
// finishes. In that circuit, node i+1 is the listed variable at index i.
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

// add extends the decision diagram by the next branch of the depth-first search. The new branch
// follows the previous branch up to a variable on which the two have opposite literals.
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

// diagramBelow returns the disjunction of the cubes that start with the literals of l.path[:steps].
// These shared literals are left out of the result.
func (l *listing) diagramBelow(steps int) circuit.Lit {
	diagram := circuit.True
	for _, s := range slices.Backward(l.path[steps:]) {
		diagram = l.graph.Ite(s.lit, diagram, s.sibling)
	}
	return diagram
}

// result returns the assignments under which the formula is true. If the universal player moves
// first, these are the moves that the listing has not found.
func (l *listing) result() circuit.Circuit {
	wins := circuit.False
	if l.moves.count.Sign() > 0 {
		wins = l.diagramBelow(0)
	}
	return circuit.Circuit{Graph: l.graph, Output: wins.NotIf(l.moves.assumed.frame.mover == qdimacs.ForAll)}
}
