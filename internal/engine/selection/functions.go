package selection

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
)

// win is a winning move, with the clause groups on which the win depends. An existential move wins
// if the outer moves satisfied all of the groups. A universal move wins if the outer moves
// satisfied none of the groups.
type win struct {
	groups []groupID
	move   game.Move
}

// recordWin records, for the certificate, that the current move at level k wins. With the move it
// stores the clause groups that currently explain the opponent's loss (the core).
func (e *engine) recordWin(k logic.Level) {
	if !e.certify {
		return
	}
	const perWin, perGroup = 80, 4
	w := win{groups: e.wholeCore(), move: game.MoveIn(e.play, e.game.Blocks[k])}
	e.blocks[k].wins = append(e.blocks[k].wins, w)
	e.winBytes += int64(perWin + perGroup*len(w.groups) + len(w.move.Vars)/8)
}

// functions returns a callback that builds the winning player's strategy. At each of that player's
// levels, the strategy is a decision list of the winning moves that were recorded while solving.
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

// playWins sets the functions of the block's variables to a decision list of the block's recorded
// winning moves. `deselected` gives, for each clause group of an outer level, the condition that
// the outer moves satisfy the group.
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
