// Package selection is clause selection, after Janota and Marques-Silva, "Solving
// QBF by Clause Selection" (IJCAI 2015).
//
// A clause is selected while all its literals played so far are false. Each level
// has a condition on the selections that its player may make. A player without a
// move analyses the loss, jumps back to the last level where it could have
// changed anything, and strengthens the condition there.
package selection

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/blocksolver"
	"qprep/internal/engine/game"
	"qprep/internal/formula/evidence"
	"qprep/qdimacs"
)

type level struct {
	blocksolver.Scope
	solver         *blocksolver.Solver[groupID]
	groups, ending []groupID
	goals          map[groupID]logic.Lit
	// core holds, during an analysis, the groups of this level that the loss rests on.
	core []groupID
	wins []win
}

type engine struct {
	game    *game.Game
	meter   *work.Meter
	certify bool
	// expands allows refinement by expansion, after which the functions are incomplete.
	expands    bool
	groups     []group
	last       []groupID // by clause
	levels     []level
	play       game.Play
	deselected []bool // by group
	inCore     []bool // by group

	refinements int
	expanded    bool
	expander    *blocksolver.Expander
	winBytes    int64
}

func (e *engine) Solve() game.Outcome {
	outcome := game.Outcome{Play: e.play}
	if e.game.First().Universal() && len(e.levels) == 3 {
		outcome.Truth = e.twoLevels()
	} else {
		outcome.Truth = e.anyLevels()
	}
	if e.certify {
		outcome.Functions = e.functions(outcome.Truth)
		outcome.Incomplete = e.expanded && outcome.Truth == qdimacs.False
	}
	return outcome
}

func (e *engine) Status() game.Status {
	const perGroup = 100
	status := game.Status{Steps: e.refinements, Freedom: e.levels[e.game.First()].solver.Freedom, Bytes: perGroup*int64(len(e.groups)) + e.winBytes}
	for _, at := range e.levels {
		status.Bytes += at.solver.Bytes()
	}
	return status
}

// New returns the engine. If some evidence is needed, its outcome has functions.
func New(g *game.Game, meter *work.Meter, needs evidence.Kinds) game.Engine {
	e := &engine{game: g, meter: meter, certify: needs != 0, expands: !needs.Has(evidence.Proof), levels: make([]level, len(g.Blocks)), play: make(game.Play, len(g.Levels))}
	e.groups, e.last = makeGroups(g)
	e.deselected = make([]bool, len(e.groups))
	e.inCore = make([]bool, len(e.groups))
	for k, vars := range g.Blocks {
		e.levels[k] = level{Scope: blocksolver.Scope{Level: logic.Level(k), Vars: vars}, solver: blocksolver.New[groupID](vars, logic.Level(k), meter), goals: map[groupID]logic.Lit{}}
		if k > 0 {
			e.levels[k-1].Inner = []*blocksolver.Scope{&e.levels[k].Scope}
		}
	}
	e.expander = blocksolver.NewExpander(g, e.play, meter)
	for id, last := range e.last {
		at := &e.levels[e.groups[last].level]
		at.Ending = append(at.Ending, game.ClauseID(id))
	}
	for id := groupID(1); int(id) < len(e.groups) && !meter.Interrupted(); id++ {
		gr := e.groups[id]
		at := &e.levels[gr.level]
		at.groups = append(at.groups, id)
		if gr.ends {
			at.ending = append(at.ending, id)
			at.solver.Satisfy(gr.own, at.before(gr.parent))
		}
	}
	return e
}

func (l *level) before(id groupID) logic.Lit {
	if id == 0 {
		return logic.NoLit
	}
	return l.solver.Input(id)
}

// twoLevels solves ∀X ∃Y: select clauses, look for a model of their existential
// parts, and from then on select a clause that this model does not satisfy.
func (e *engine) twoLevels() qdimacs.Truth {
	const selecting, answering logic.Level = 1, 2
	for {
		if result := e.move(selecting); result != logic.True {
			return qdimacs.Truth(-result)
		}
		switch e.move(answering) {
		case logic.Open:
			return qdimacs.Unknown
		case logic.False:
			e.recordWin(selecting, nil)
			return qdimacs.False
		case logic.True:
			e.passExistential(answering)
			e.learn(selecting)
		}
	}
}

// anyLevels solves any prefix.
func (e *engine) anyLevels() qdimacs.Truth {
	for k := logic.Level(0); ; {
		// Past the last level every clause is deselected: the universal player has lost.
		if int(k) < len(e.levels) {
			switch e.move(k) {
			case logic.Open:
				return qdimacs.Unknown
			case logic.True:
				k++
				continue
			case logic.False:
				for _, id := range e.levels[k].solver.Core() {
					e.addToCore(id)
				}
			}
		}
		back, found := e.analyze(k)
		if !found {
			return -game.Winner(k)
		}
		e.learn(back)
		if int(back)+3 == len(e.levels) && k > back+1 && e.expands {
			e.expanded = true
			e.levels[back].solver.Expand(e.expander, &e.levels[back].Scope, func(id game.ClauseID) logic.Lit { return e.inputOf(id, back) })
		}
		k = back
	}
}

// inputOf returns what a level knows of the earlier literals of a clause, or NoLit if it has none.
func (e *engine) inputOf(clause game.ClauseID, k logic.Level) logic.Lit {
	id := e.last[clause]
	for id != 0 && e.groups[id].level >= k {
		id = e.groups[id].parent
	}
	return e.levels[k].before(id)
}

func (e *engine) move(k logic.Level) logic.Value {
	at := &e.levels[k]
	if e.meter.Spent() {
		return logic.Open
	}
	result := at.solver.Move(func(id groupID) bool { return e.deselected[id] }, e.play)
	if result == logic.True && int(k)+1 < len(e.levels) {
		e.meter.Add(len(at.groups))
		for _, id := range at.groups {
			gr := &e.groups[id]
			e.deselected[id] = e.deselected[gr.parent] || e.play.Satisfies(gr.own)
		}
	}
	return result
}

func (e *engine) addToCore(id groupID) {
	if id != 0 && !e.inCore[id] {
		at := &e.levels[e.groups[id].level]
		e.inCore[id] = true
		at.core = append(at.core, id)
	}
}

// analyze goes outward from the level of a loss, and returns the first level at
// which the loser had a say in the groups of the core.
func (e *engine) analyze(lost logic.Level) (back logic.Level, found bool) {
	for k := lost; k > 0; {
		k--
		core := e.levels[k].core
		switch {
		case !lost.Universal() && !k.Universal():
			if len(core) > 0 {
				return k, true
			}
		case !lost.Universal():
			// The universal player can keep these groups selected again.
			e.pass(k, func(groupID) bool { return true })
			e.recordWin(k, e.wholeCore)
		case !k.Universal():
			e.passExistential(k)
		case slices.ContainsFunc(core, func(id groupID) bool { return !e.deselected[e.groups[id].parent] }):
			return k, true
		default:
			// Earlier moves had deselected them all already.
			e.pass(k, func(groupID) bool { return true })
		}
	}
	return 0, false
}

// passExistential takes a universal loss outward past an existential move. That
// can be repeated, so the groups it deselects leave the core; but those
// that end here and needed an earlier move join it.
func (e *engine) passExistential(k logic.Level) {
	unsatisfied := func(id groupID) bool { return !e.play.Satisfies(e.groups[id].own) }
	e.pass(k, unsatisfied)
	e.meter.Add(len(e.levels[k].ending))
	for _, id := range e.levels[k].ending {
		if unsatisfied(id) {
			e.addToCore(e.groups[id].parent)
		}
	}
	e.recordWin(k, e.wholeCore)
}

// pass empties the core of a level, and puts the parents of some of its groups into the core of the level before.
func (e *engine) pass(k logic.Level, toParent func(groupID) bool) {
	at := &e.levels[k]
	for _, id := range at.core {
		e.inCore[id] = false
		if toParent(id) {
			e.addToCore(e.groups[id].parent)
		}
	}
	e.meter.Add(1 + len(at.core))
	at.core = at.core[:0]
}

func (e *engine) wholeCore() []groupID {
	var all []groupID
	for _, at := range e.levels {
		all = append(all, at.core...)
	}
	return all
}

// learn makes the player of level k change one of the groups of the core.
func (e *engine) learn(k logic.Level) {
	e.refinements++
	at := &e.levels[k]
	var clause []logic.Lit
	for _, id := range e.wholeCore() {
		l, known := at.goals[id]
		if gr := e.groups[id]; !known {
			if gr.level == k {
				l = at.solver.Goal(gr.own, at.before(gr.parent))
			} else {
				l = at.solver.Input(id)
			}
			at.goals[id] = l
		}
		clause = append(clause, l)
	}
	e.meter.Add(4 * len(clause))
	at.solver.Require(clause...)
	for level := range k + 1 {
		e.pass(level, func(groupID) bool { return false })
	}
}
