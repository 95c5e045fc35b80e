// Package selection decides a QBF by clause selection.
//
// Idea. A clause is selected while all its literals that have been played so far are false, and
// deselected once one is true. Each level has a SAT solver with a condition on the selections
// that the level's player may make. A player without a move analyses the loss, jumps back to the
// last level at which it could have changed the outcome, and strengthens the condition there.
//
// Example. In ∀u ∃y. (u ∨ y)(¬u ∨ ¬y), the move u = false selects the first clause, and y = true
// answers it. The universal player learns to select the second clause, which y = false answers.
// No move selects both clauses, so the formula is true.
//
// Soundness. The rest of the game depends on the outer moves only through the selected clauses.
// The existential player cannot be worse off if fewer clauses are selected.
//
// Cost. Each step is a small SAT call. The number of learnt conditions can be exponential.
//
// When. The engine runs on each simplified formula, and on an input with few blocks.
//
// See Janota and Marques-Silva, "Solving QBF by Clause Selection" (IJCAI 2015).
package selection

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/blocksolver"
	"qprep/internal/engine/game"
	"qprep/internal/formula/evidence"
	"qprep/qdimacs"
)

// block holds the SAT solver and the clause groups of one quantifier level.
type block struct {
	blocksolver.Scope
	solver *blocksolver.Solver[groupID]
	// groups lists the clause groups at this level. `ending` lists those groups that contain a
	// clause without literals inner to this level.
	groups, ending []groupID
	// goals caches the results of engine.goal for this level. For a group of clauses, it holds the
	// SAT literal that implies that the group is satisfied (at an existential level) or unsatisfied
	// (at a universal level).
	goals map[groupID]logic.Lit
	// core holds, during the analysis of a loss, the groups at this level that the loss rests on.
	core []groupID
	wins []win
}

type engine struct {
	game    *game.Game
	meter   *work.Meter
	certify bool
	// mayExpand is true if refinement by expansion is allowed. `expanded` is true once such a
	// refinement has been tried. From then on, the recorded winning moves are not enough to build
	// the Herbrand functions of the last universal block.
	mayExpand, expanded bool
	expander            *blocksolver.Expander

	groups []group
	// last gives, for each clause, the clause's group at the level of its innermost literal. A
	// group is a set of clauses that have the same literals up to some level.
	last   []groupID
	blocks []block
	play   game.Play
	// deselected is true for each clause group that the moves so far satisfy. inCore is true for
	// each group that is in the explanation of the current loss.
	deselected, inCore []bool

	refinements int
	winBytes    int64
}

// New returns a clause selection engine. If `needs` asks for a proof or a certificate, the engine's
// outcome includes the winning player's Skolem or Herbrand functions.
func New(g *game.Game, meter *work.Meter, needs evidence.Kinds) game.Engine {
	e := &engine{
		game:      g,
		meter:     meter,
		certify:   needs != 0,
		mayExpand: !needs.Has(evidence.Proof),
		blocks:    make([]block, len(g.Blocks)),
		play:      make(game.Play, len(g.Levels)),
	}
	e.groups, e.last = makeGroups(g)
	e.deselected = make([]bool, len(e.groups))
	e.inCore = make([]bool, len(e.groups))
	for k, vars := range g.Blocks {
		e.blocks[k] = block{
			Scope:  blocksolver.Scope{Level: logic.Level(k), Vars: vars},
			solver: blocksolver.New[groupID](vars, logic.Level(k), meter),
			goals:  map[groupID]logic.Lit{},
		}
		if k > 0 {
			e.blocks[k-1].Inner = []*blocksolver.Scope{&e.blocks[k].Scope}
		}
	}
	e.expander = blocksolver.NewExpander(g, e.play, meter)
	for id, last := range e.last {
		b := &e.blocks[e.groups[last].level]
		b.Ending = append(b.Ending, game.ClauseID(id))
	}
	for id := allClauses + 1; int(id) < len(e.groups) && !meter.Interrupted(); id++ {
		group := e.groups[id]
		b := &e.blocks[group.level]
		b.groups = append(b.groups, id)
		if group.ends {
			b.ending = append(b.ending, id)
			b.solver.Satisfy(group.own, b.input(group.parent))
		}
	}
	return e
}

// input returns the literal by which the block's SAT solver is told whether outer moves have
// satisfied a group of clauses. It returns NoLit for the group allClauses, which has no literals.
func (b *block) input(id groupID) logic.Lit {
	if id == allClauses {
		return logic.NoLit
	}
	return b.solver.Input(id)
}

// Solve implements game.Engine.
func (e *engine) Solve() game.Outcome {
	outcome := game.Outcome{Play: e.play}
	isForAllExists := e.game.First().Universal() && len(e.blocks) == 3
	if isForAllExists {
		outcome.Truth = e.solveForAllExists()
	} else {
		outcome.Truth = e.solveAnyPrefix()
	}
	if e.certify {
		outcome.Functions = e.functions(outcome.Truth)
		outcome.Incomplete = e.expanded && outcome.Truth == qdimacs.False
	}
	return outcome
}

// Status implements game.Engine.
func (e *engine) Status() game.Status {
	const perGroup = 100
	status := game.Status{
		Steps:   e.refinements,
		Freedom: e.blocks[e.game.First()].solver.Freedom,
		Bytes:   perGroup*int64(len(e.groups)) + e.winBytes,
	}
	for _, b := range e.blocks {
		status.Bytes += b.solver.Bytes()
	}
	return status
}

// solveForAllExists solves a formula with the prefix ∀X ∃Y. The universal player selects clauses,
// and the existential player looks for a model of the selected clauses. Every later selection
// must include a clause that this model does not satisfy.
func (e *engine) solveForAllExists() qdimacs.Truth {
	const selecting, answering logic.Level = 1, 2
	for {
		if result := e.move(selecting); result != logic.True {
			return qdimacs.Truth(-result)
		}
		switch e.move(answering) {
		case logic.Open:
			return qdimacs.Unknown
		case logic.False:
			e.recordWin(selecting)
			return qdimacs.False
		case logic.True:
			e.passExistentialMove(answering)
			e.learn(selecting)
		}
	}
}

// solveAnyPrefix decides a formula with any prefix. It makes a move at each level from the outside
// in, until a player has no move. It then learns from that loss, jumps back to an outer level, and
// continues.
func (e *engine) solveAnyPrefix() qdimacs.Truth {
	var k logic.Level
	for {
		switch e.moveOrLose(k) {
		case logic.Open:
			return qdimacs.Unknown
		case logic.True:
			k++
			continue
		case logic.False:
		}
		back, found := e.analyze(k)
		if !found {
			return -game.Winner(k)
		}
		e.learn(back)
		precedesLastUniversalBlock := int(back)+3 == len(e.blocks)
		if e.mayExpand && precedesLastUniversalBlock && k > back+1 {
			e.expand(back)
		}
		k = back
	}
}

// moveOrLose looks for a move for the player of level k. If there is no move, it returns False, and
// passes the clause groups that explain the loss to addToCore.
func (e *engine) moveOrLose(k logic.Level) logic.Value {
	// After the last level every clause is satisfied, and so the universal player has lost.
	if int(k) == len(e.blocks) {
		return logic.False
	}
	result := e.move(k)
	if result == logic.False {
		for _, id := range e.blocks[k].solver.Core() {
			e.addToCore(id)
		}
	}
	return result
}

// expand refines the SAT solver of the existential level k by expansion. The solver gets a copy of
// the inner clauses under the current values of the inner universal variables.
func (e *engine) expand(k logic.Level) {
	e.expanded = true
	b := &e.blocks[k]
	b.solver.Expand(e.expander, &b.Scope, func(clause game.ClauseID) logic.Lit {
		id := e.last[clause]
		for id != allClauses && e.groups[id].level >= k {
			id = e.groups[id].parent
		}
		return b.input(id)
	})
}

// move asks the SAT solver of level k for an assignment of that level's block. It records in
// e.deselected which groups of clauses are satisfied after this move.
func (e *engine) move(k logic.Level) logic.Value {
	b := &e.blocks[k]
	if e.meter.Spent() {
		return logic.Open
	}
	result := b.solver.Move(func(id groupID) bool { return e.deselected[id] }, e.play)
	if result == logic.True && int(k)+1 < len(e.blocks) {
		e.meter.Add(len(b.groups))
		for _, id := range b.groups {
			group := &e.groups[id]
			e.deselected[id] = e.deselected[group.parent] || e.play.Satisfies(group.own)
		}
	}
	return result
}
