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
	"qprep/qdimacs"
)

// Expansion says what abstractions are refined with.
type Expansion uint8

// ByConstants is the traditional expansion, there to be compared with.
const (
	ByStrategies Expansion = iota
	ByConstants
)

// player is 0 for the existential player and 1 for the universal one.
type player uint8

func playerOf(level logic.Level) player { return player(level & 1) }

// assignment says when and why a variable got its value.
type assignment struct {
	depth  int
	reason *constraint
}

type engine struct {
	game  *game.Game
	meter *work.Meter

	values   []logic.Value // by literal
	assigned []assignment  // by variable
	saved    game.Play     // the last values
	trail    []logic.Lit
	starts   []int // of the decision levels
	head     int
	// next has no open variable before it; variables are in the order of play.
	next logic.Var

	database
	learner
	order
	strategies
	expander
}

// Solve decides the game, unless the meter runs out.
func Solve(g *game.Game, meter *work.Meter, expansion Expansion) game.Outcome {
	n := len(g.Levels)
	e := &engine{game: g, meter: meter, values: make([]logic.Value, 2*n), assigned: make([]assignment, n), saved: make(game.Play, n)}
	e.in, e.watches = make([]bool, 2*n), make([][]watch, 2*n)
	e.order = newOrder(g)
	e.resetStrategies()
	e.expander = expander{expansion: expansion, abstractions: make([]*abstraction, len(g.Blocks)), refined: logic.Innermost}
	loss := e.loadClauses()
	for !meter.Spent() {
		if loss == nil {
			loss = e.propagate()
		}
		if loss == nil {
			loss = e.decide()
			continue
		}
		if !e.learn(loss) {
			return e.outcome(loss.loser)
		}
		loss = nil
	}
	return game.Outcome{Refinements: e.refinements}
}

// outcome reads the result off the last resolvent, which has only literals of
// the winner: the first move falsifies them.
func (e *engine) outcome(loser player) game.Outcome {
	for _, l := range e.resolvent {
		e.saved[l.Var()] = l.Negative()
	}
	return game.Outcome{Truth: [...]qdimacs.Truth{qdimacs.False, qdimacs.True}[loser], Play: e.saved, Refinements: e.refinements}
}

func (e *engine) owner(l logic.Lit) player { return playerOf(e.game.Level(l)) }

func (e *engine) assign(l logic.Lit, reason *constraint) {
	e.values[l], e.values[l.Not()] = logic.True, logic.False
	e.assigned[l.Var()], e.saved[l.Var()] = assignment{len(e.starts), reason}, !l.Negative()
	e.trail = append(e.trail, l)
}

func (e *engine) backtrack(depth int) {
	if depth >= len(e.starts) {
		return
	}
	start := e.starts[depth]
	for _, l := range e.trail[start:] {
		e.values[l], e.values[l.Not()], e.next = logic.Open, logic.Open, min(e.next, l.Var())
	}
	e.meter.Add(len(e.trail) - start)
	e.trail, e.starts, e.head = e.trail[:start], e.starts[:depth], start
}

// decide consults the abstraction of the outermost open level, and follows its
// model for as long as propagation agrees. It returns a loss if it meets one.
func (e *engine) decide() *constraint {
	// A new strategy may refute more of the play so far than its conflict did.
	if level := e.refined; level != logic.Innermost {
		e.refined = logic.Innermost
		if loss, ok := e.consult(level); !ok {
			return loss
		}
	}
	for int(e.next) < len(e.saved) && e.values[e.next.Pos()] != logic.Open {
		e.next++
	}
	if int(e.next) == len(e.saved) {
		return e.solution()
	}
	level := e.game.Levels[e.next]
	if loss, ok := e.consult(level); !ok {
		return loss
	}
	// The innermost abstraction is the matrix itself.
	if int(level) == len(e.game.Blocks)-1 {
		return e.solution()
	}
	for _, v := range e.ordered(level) {
		if e.values[v.Pos()] != logic.Open {
			continue
		}
		planned := len(e.trail)
		e.starts = append(e.starts, planned)
		e.assign(v.Pos().NotIf(!e.saved[v]), nil)
		if loss := e.propagate(); loss != nil {
			return loss
		}
		if a := e.abstractions[level]; a != nil && slices.ContainsFunc(e.trail[planned:], a.contradicts) {
			break
		}
	}
	return nil
}

// solution returns the loss of the universal player in a play that satisfies the
// matrix: one true literal of each clause, negated, with the innermost preferred.
func (e *engine) solution() *constraint {
	loss := &constraint{loser: 1}
	for _, clause := range e.game.Clauses {
		choice := logic.NoLit
		for _, l := range slices.Backward(clause) {
			if !e.saved.Holds(l) {
				continue
			}
			if e.in[l] {
				choice = logic.NoLit
				break
			}
			if choice == logic.NoLit || e.owner(choice) == 1 && e.owner(l) == 0 {
				choice = l
			}
		}
		if choice != logic.NoLit {
			e.in[choice], loss.lits = true, append(loss.lits, choice.Not())
		}
		e.meter.Add(1 + len(clause)/2)
	}
	for _, l := range loss.lits {
		e.in[l.Not()] = false
	}
	return loss
}
