// Package strategy decides a QBF by conflict-driven search combined with expansion.
//
// Idea. The search learns clauses and cubes by Q-resolution. Each derivation also yields a partial
// strategy for the player who wins there. Each level has an abstraction: a SAT problem that holds
// the matrix once for each known strategy of the opponent. The abstraction guides the level's
// decisions, and shows early when a position is lost.
//
// Example. In the equality formulas, the universal player wins only by playing uᵢ = xᵢ for all i.
// Search alone needs exponentially many conflicts. This engine learns uᵢ = xᵢ from a few
// derivations, and one expansion by that strategy refutes every move of the existential player.
//
// Soundness. Expanding by any functions that respect the prefix is sound, and learning alone makes
// the search end. So the quality of the strategies affects only the speed.
//
// Cost. Each refinement copies the matrix. Refinements get a bounded share of the work.
//
// When. The engine gets a small share of the work on each simplified formula.
//
// See Bjørner, Janota and Klieber, "On Conflicts and Strategies in QBF" (LPAR-20, 2015).
package strategy

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
)

// noLevel is the value that means "no quantifier level".
const noLevel = logic.Innermost

type engine struct {
	*search.Solver
	game  *game.Game
	meter *work.Meter
	// Each level has a SAT problem (its abstraction) that proposes moves to the search. `guided` is
	// the level that made the latest proposal. It is noLevel if the search is not following a
	// proposal. guidedAt is the number of conflicts at the time of the proposal.
	guided   logic.Level
	guidedAt int
	// inCube is scratch space for solutionCube, indexed by literal.
	inCube []bool

	strategies
	expander
}

// New returns an engine that combines QCDCL with expansion by learnt strategies. The engine does
// not produce Skolem or Herbrand functions.
func New(g *game.Game, meter *work.Meter) game.Engine {
	e := &engine{
		Solver: search.New(g.Levels, nil, meter),
		game:   g,
		meter:  meter,
		guided: noLevel,
		inCube: make([]bool, 2*len(g.Levels)),
	}
	e.Observer = e
	e.resetStrategies()
	e.expander = expander{abstractions: make([]*abstraction, len(g.Blocks)), refined: noLevel}
	for _, clause := range g.Clauses {
		e.Require(search.Existential, clause...)
	}
	return e
}

// Solve implements game.Engine.
func (e *engine) Solve() game.Outcome { return e.Run(e) }

// Status implements game.Engine.
func (e *engine) Status() game.Status {
	const perNode, perChoice = 48, 8
	strategyBytes := int64(perNode*e.graph.Len() + perChoice*e.keptChoices)
	return game.Status{Steps: e.refinements, Bytes: e.Solver.Status().Bytes + e.bytes + strategyBytes}
}

func (e *engine) owner(l game.Lit) search.Player { return search.PlayerOf(e.game.Level(l)) }

// holds reports whether l is true. For an unassigned variable it uses the saved phase.
func (e *engine) holds(l game.Lit) bool {
	if value := e.Value(l); value != logic.Open {
		return value == logic.True
	}
	return e.Saved.Holds(l)
}

// Check implements search.Theory. Each level has a SAT problem (its abstraction) that proposes
// moves. Check gets a move for the level of the variable `next`, and stores the move as the saved
// phases. The search then follows that move for as long as propagation agrees with it.
func (e *engine) Check(next game.Var) *search.Loss {
	// If a level's abstraction (its SAT problem) has just been refined by a strategy of the
	// opponent, the abstraction is solved again at once. The new strategy may refute assignments
	// that the search made well before the conflict that produced the strategy.
	if level := e.refined; level != noLevel {
		e.refined = noLevel
		e.guided = noLevel
		if loss, hasMove := e.consult(level); !hasMove {
			return loss
		}
	}
	if next == search.NoVar {
		return e.solutionCube()
	}
	level := e.game.Levels[next]
	if level == e.guided && e.guidedAt == e.Conflicts() && e.followsModel(level) {
		return nil
	}
	e.guided = level
	e.guidedAt = e.Conflicts()
	if loss, hasMove := e.consult(level); !hasMove {
		return loss
	}
	// The SAT problem that proposes moves for the innermost level is the matrix itself. So the
	// model that it has just found satisfies every clause.
	if int(level) == len(e.game.Blocks)-1 {
		return e.solutionCube()
	}
	return nil
}

// solutionCube returns the universal player's loss in a play that satisfies the matrix: the
// negation of a cube that has one true literal of each clause.
func (e *engine) solutionCube() *search.Loss {
	loss := &search.Loss{Loser: search.Universal}
	for _, clause := range e.game.Clauses {
		if l := e.coveringLiteral(clause); l != game.NoLit {
			e.inCube[l] = true
			loss.Lits = append(loss.Lits, l.Not())
		}
		e.meter.Add(1 + len(clause)/2)
	}
	for _, l := range loss.Lits {
		e.inCube[l.Not()] = false
	}
	return loss
}

// coveringLiteral picks a true literal of a clause for the cube. It picks the innermost true
// existential literal if there is any, and otherwise the innermost true universal literal. It
// returns NoLit if the cube already contains a literal of the clause.
func (e *engine) coveringLiteral(clause []game.Lit) game.Lit {
	best := game.NoLit
	for _, l := range slices.Backward(clause) {
		if !e.holds(l) {
			continue
		}
		if e.inCube[l] {
			return game.NoLit
		}
		if best == game.NoLit || e.owner(best) == search.Universal && e.owner(l) == search.Existential {
			best = l
		}
	}
	return best
}
