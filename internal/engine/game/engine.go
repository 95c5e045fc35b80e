package game

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
)

// Engine decides one formula. It counts its work on the meter that it was created with.
type Engine interface {
	// Solve returns an unknown truth value if the meter or the engine's memory runs out.
	Solve() Outcome
	// Status reports the engine's progress. It may be called while Solve is paused.
	Status() Status
}

// Incremental is an engine that answers a series of queries on one circuit, and keeps what it
// has learnt from one query to the next.
type Incremental interface {
	Engine
	// Ask sets the query that the next call of Solve answers.
	Ask(IncrementalQuery)
}

// Prover is an engine that finds literals which are true in every winning first move.
type Prover interface {
	// Units returns the literals found so far that are true in every winning assignment of the
	// outermost block. The result is empty if that block is universal.
	Units() []circuit.Lit
}

// IncrementalQuery is an incremental query: does the existential player have a winning assignment of
// level 0 that satisfies the assumptions and the restrictions?
type IncrementalQuery struct {
	// Assumptions are literals of level 0 that must be true. They hold for this query only.
	Assumptions []circuit.Lit
	// Restrictions are clauses over level 0 that must be satisfied. The list must start with
	// all restrictions of the previous query.
	Restrictions [][]circuit.Lit
}

// Status is an engine's progress. The driver uses it to divide the work among the engines.
type Status struct {
	// Steps counts the engine's conflicts or refinements.
	Steps int
	// Advance is the number of steps, weighted by the quantifier level of each step. It is zero for
	// an engine whose steps do not belong to a level.
	Advance Advance
	// Freedom estimates the logarithm of the number of assignments of the outermost block that the
	// engine has not yet ruled out. It is zero for an engine that does not propose such
	// assignments.
	Freedom Freedom
	// Bytes estimates the memory in use.
	Bytes int64
}

// Advance is a weighted count of an engine's steps. A step that rules out a move at some level
// counts four times as much as a step at the next inner level, since it prunes more of the game.
type Advance float64

// Step counts a conflict or refinement that rules out a move at a level.
func (a *Advance) Step(level logic.Level) {
	const deepestCounted = 24
	if level <= deepestCounted {
		*a += Advance(int64(1) << (2 * (deepestCounted - level)))
	}
}

// Freedom estimates the logarithm of the number of first moves (assignments of the outermost block)
// that an engine has not yet ruled out. The estimate is one plus a moving average of the number of
// SAT decisions that it took to propose a first move.
type Freedom float64

// Observe updates the moving average f. `decisions` is the number of SAT decisions that it took to
// propose the latest assignment of the outermost block.
func (f *Freedom) Observe(decisions int) {
	const window = 8
	latest := Freedom(decisions + 1)
	if *f == 0 {
		*f = latest
	}
	*f += (latest - *f) / window
}
