package selection

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
)

// win is a winning move with its condition. An existential move wins if the outer moves deselected
// all of the groups, and a universal move wins if they deselected none.
type win struct {
	groups []groupID
	move   game.Move
}

// recordWin notes that the current move at level k wins, with the current core as its condition.
func (e *engine) recordWin(k logic.Level) {
	if !e.certify {
		return
	}
	const perWin, perGroup = 80, 4
	w := win{groups: e.wholeCore(), move: game.MoveIn(e.play, e.game.Blocks[k])}
	e.blocks[k].wins = append(e.blocks[k].wins, w)
	e.winBytes += int64(perWin + perGroup*len(w.groups) + len(w.move.Vars)/8)
}

// functions returns the function that builds the winner's strategy: at each of the winner's
// levels, a decision list of the recorded wins.
func (e *engine) functions(truth qdimacs.Truth) game.Functions {
	return func(g *circuit.Graph, functions []circuit.Lit) bool {
		deselected := make([]circuit.Lit, len(e.groups))
		for k := range e.blocks {
			b := &e.blocks[k]
			if game.Winner(b.Level) == truth {
				b.playWins(g, functions, deselected)
			}
			if k == len(e.blocks)-1 {
				break
			}
			for _, id := range b.groups {
				satisfiedHere := circuit.Any(g, game.ByVariable(functions), e.groups[id].own)
				deselected[id] = g.Or(deselected[e.groups[id].parent], satisfiedHere)
			}
		}
		return true
	}
}

// playWins sets the functions of the block's variables. deselected gives, for each outer group,
// the condition that the group is deselected.
func (b *block) playWins(g *circuit.Graph, functions game.ByVariable, deselected []circuit.Lit) {
	list := game.NewDecisionList(g, functions)
	for _, w := range b.wins {
		condition := circuit.True
		slices.Sort(w.groups)
		for _, id := range w.groups {
			condition = g.And(condition, deselected[id].NotIf(b.Level.Universal()))
		}
		list.Add(condition, w.move)
	}
}
