// Package strategy combines conflict-driven search with expansion, after Bjørner,
// Janota and Klieber, "On Conflicts and Strategies in QBF" (LPAR-20, 2015).
//
// The search learns clauses and cubes by Q-resolution. The same derivations give
// partial strategies for the winner. Each level has an abstraction, the matrix
// expanded by the opponent's strategies, which guides the decisions and finds
// lost positions early.
//
// Expanding by any functions that respect the prefix is sound, and the learning
// alone ends the search. So the strategies' quality affects only the speed.
package strategy

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
)

type engine struct {
	*search.Solver
	game  *game.Game
	meter *work.Meter
	// guided is the level whose abstraction gave the move being played, and guidedAt the
	// number of conflicts then.
	guided   logic.Level
	guidedAt int
	in       []bool // by literal, false between calls

	strategies
	expander
}

// New returns the engine. Its outcome has no functions.
func New(g *game.Game, meter *work.Meter) game.Engine {
	e := &engine{Solver: search.New(g.Levels, nil, meter), game: g, meter: meter, guided: logic.Innermost, in: make([]bool, 2*len(g.Levels))}
	e.Observer = e
	e.resetStrategies()
	e.expander = expander{abstractions: make([]*abstraction, len(g.Blocks)), refined: logic.Innermost}
	for _, clause := range g.Clauses {
		e.Require(search.Existential, clause...)
	}
	return e
}

func (e *engine) Solve() game.Outcome { return e.Run(e) }

func (e *engine) Status() game.Status {
	return game.Status{Steps: e.refinements, Bytes: e.Solver.Status().Bytes + e.bytes + int64(48*e.graph.Len()+8*e.choices)}
}

func (e *engine) owner(l game.Lit) search.Player { return search.PlayerOf(e.game.Level(l)) }

// holds reports whether l is true, or would be tried first.
func (e *engine) holds(l game.Lit) bool {
	if value := e.Value(l); value != logic.Open {
		return value == logic.True
	}
	return game.Play(e.Saved).Holds(l)
}

// Check consults the abstraction of the outermost open level, whose model the search
// then follows for as long as propagation agrees.
func (e *engine) Check(next game.Var) *search.Loss {
	// The abstractions are asked again, since a new strategy may refute an earlier move than its conflict did.
	if level := e.refined; level != logic.Innermost {
		e.refined = logic.Innermost
		e.guided = logic.Innermost
		if loss, ok := e.consult(level); !ok {
			return loss
		}
	}
	if next == search.NoVar {
		return e.solution()
	}
	level := e.game.Levels[next]
	if level == e.guided && e.guidedAt == e.Conflicts() && !e.leftModel(level) {
		return nil
	}
	e.guided, e.guidedAt = level, e.Conflicts()
	if loss, ok := e.consult(level); !ok {
		return loss
	}
	// The innermost abstraction is the matrix itself.
	if int(level) == len(e.game.Blocks)-1 {
		return e.solution()
	}
	return nil
}

// solution returns the loss of the universal player in a play that satisfies the
// matrix: one true literal of each clause, negated, with the innermost preferred.
func (e *engine) solution() *search.Loss {
	loss := &search.Loss{Loser: search.Universal}
	for _, clause := range e.game.Clauses {
		choice := game.NoLit
		for _, l := range slices.Backward(clause) {
			if !e.holds(l) {
				continue
			}
			if e.in[l] {
				choice = game.NoLit
				break
			}
			if choice == game.NoLit || e.owner(choice) == search.Universal && e.owner(l) == search.Existential {
				choice = l
			}
		}
		if choice != game.NoLit {
			e.in[choice] = true
			loss.Lits = append(loss.Lits, choice.Not())
		}
		e.meter.Add(1 + len(clause)/2)
	}
	for _, l := range loss.Lits {
		e.in[l.Not()] = false
	}
	return loss
}
