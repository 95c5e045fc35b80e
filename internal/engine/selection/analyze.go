package selection

// This file analyses why a player has no move. The explanation, called the core, is a set of groups
// of clauses. The existential player loses whenever all groups of the core are selected (not yet
// satisfied). The universal player loses whenever all groups of the core are deselected
// (satisfied).

import (
	"slices"

	"qprep/internal/base/logic"
)

func (e *engine) addToCore(id groupID) {
	if id == allClauses || e.inCore[id] {
		return
	}
	b := &e.blocks[e.groups[id].level]
	e.inCore[id] = true
	b.core = append(b.core, id)
}

// analyze finds the level to jump back to after a player has found no move. `lost` is that player's
// level. analyze walks outward from there, and updates the core, which is the set of clause groups
// that explains the loss. It returns the first level at which the losing player could have changed
// whether a group of the core is satisfied. If there is no such level, `found` is false, and the
// player has lost the whole game.
func (e *engine) analyze(lost logic.Level) (back logic.Level, found bool) {
	selectedBefore := func(id groupID) bool { return !e.deselected[e.groups[id].parent] }
	for k := lost; k > 0; {
		k--
		core := e.blocks[k].core
		switch {
		case !lost.Universal() && !k.Universal():
			if len(core) > 0 {
				return k, true
			}
		case !lost.Universal():
			// The existential player has lost, and level k is universal. The clauses that explain
			// the loss (the core) are still unsatisfied after the move at level k. The universal
			// player can always repeat that move. So the existential player loses whenever the core
			// is unsatisfied before level k.
			e.replaceByParents(k, everyGroup)
			e.recordWin(k)
		case !k.Universal():
			e.passExistentialMove(k)
		case slices.ContainsFunc(core, selectedBefore):
			return k, true
		default:
			// The universal player has lost because certain clauses (the core) are satisfied. They
			// were all satisfied before level k, so no other universal move at level k would have
			// helped.
			e.replaceByParents(k, everyGroup)
		}
	}
	return 0, false
}

func everyGroup(groupID) bool { return true }

func noGroup(groupID) bool { return false }

// passExistentialMove carries the analysis of a universal player's loss outward, past the
// existential move at level k. The loss is explained by the core, a set of clause groups that are
// satisfied. The groups that the move satisfies leave the core, because the existential player can
// repeat the move. A group joins the core if one of its clauses ends at level k and is satisfied
// only by an outer move.
func (e *engine) passExistentialMove(k logic.Level) {
	reliesOnOuterMove := func(id groupID) bool { return !e.play.Satisfies(e.groups[id].own) }
	e.replaceByParents(k, reliesOnOuterMove)
	e.meter.Add(len(e.blocks[k].ending))
	for _, id := range e.blocks[k].ending {
		if reliesOnOuterMove(id) {
			e.addToCore(e.groups[id].parent)
		}
	}
	e.recordWin(k)
}

// replaceByParents updates the core, the set of clause groups that explains a loss. It removes the
// groups at level k from the core. If `keep` returns true for a removed group, the group's parent
// is added in its place.
func (e *engine) replaceByParents(k logic.Level, keep func(groupID) bool) {
	b := &e.blocks[k]
	for _, id := range b.core {
		e.inCore[id] = false
		if keep(id) {
			e.addToCore(e.groups[id].parent)
		}
	}
	e.meter.Add(1 + len(b.core))
	b.core = b.core[:0]
}

// wholeCore returns the clause groups that explain the current loss (the core), collected from all
// levels.
func (e *engine) wholeCore() []groupID {
	var all []groupID
	for i := range e.blocks {
		all = append(all, e.blocks[i].core...)
	}
	return all
}

// learn adds a clause to the SAT solver of level k, to prevent the current loss from recurring. The
// loss is explained by a set of clause groups, called the core. The new clause requires future
// moves to change whether at least one of these groups is satisfied. learn then empties the core.
func (e *engine) learn(k logic.Level) {
	e.refinements++
	var clause []logic.Lit
	for _, id := range e.wholeCore() {
		clause = append(clause, e.goal(k, id))
	}
	e.meter.Add(4 * len(clause))
	e.blocks[k].solver.Require(clause...)
	for level := range k + 1 {
		e.replaceByParents(level, noGroup)
	}
}

// goal returns a literal that implies that, after the move at level k, a group of clauses is
// satisfied if level k is existential, or is still unsatisfied if level k is universal.
func (e *engine) goal(k logic.Level, id groupID) logic.Lit {
	b := &e.blocks[k]
	if l, known := b.goals[id]; known {
		return l
	}
	if group := e.groups[id]; group.level == k {
		b.goals[id] = b.solver.Goal(group.own, b.input(group.parent))
	} else {
		b.goals[id] = b.solver.Input(id)
	}
	return b.goals[id]
}
