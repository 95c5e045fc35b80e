package selection

// The core of a loss is a set of groups. The existential player loses whenever all groups of the
// core are selected, and the universal player loses whenever all are deselected.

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

// analyze moves the core outward from the level of a loss. It returns the first level at which the
// loser could have changed a group of the core. found is false if the loser has lost the game.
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
			// The universal player can repeat this move, and so keep the groups selected.
			e.replaceByParents(k, everyGroup)
			e.recordWin(k)
		case !k.Universal():
			e.passExistentialMove(k)
		case slices.ContainsFunc(core, selectedBefore):
			return k, true
		default:
			// Outer moves had already deselected all groups of the core at this level.
			e.replaceByParents(k, everyGroup)
		}
	}
	return 0, false
}

func everyGroup(groupID) bool { return true }

func noGroup(groupID) bool { return false }

// passExistentialMove moves the core of a universal loss outward past the existential move at
// level k. The existential player can repeat the move, so the groups that the move deselects leave
// the core. A clause that ends at this level and relies on an outer move joins the core.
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

// replaceByParents removes the groups at level k from the core. For each removed group for which
// keep is true, it adds the group's parent to the core.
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

// wholeCore returns the groups of the core at all levels.
func (e *engine) wholeCore() []groupID {
	var all []groupID
	for i := range e.blocks {
		all = append(all, e.blocks[i].core...)
	}
	return all
}

// learn requires the player of level k to change at least one group of the core, and empties the core.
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

// goal returns a literal that implies that, after the move at level k, a group is in the state
// that the level's player wants.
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
