package selection

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
)

// win is a move that wins if the earlier ones deselected all these groups or,
// for the universal player, none.
type win struct {
	groups []groupID
	move   game.Move
}

// recordWin notes the current move of a level that an analysis has passed.
func (e *engine) recordWin(k logic.Level, groups func() []groupID) {
	if !e.certify {
		return
	}
	w := win{move: e.play.Move(e.game.Blocks[k])}
	if groups != nil {
		w.groups = groups()
	}
	e.levels[k].wins = append(e.levels[k].wins, w)
	e.winBytes += int64(80 + 4*len(w.groups) + len(w.move.Vars)/8)
}

func (e *engine) functions(truth qdimacs.Truth) game.Functions {
	return func(g *circuit.Graph, functions []circuit.Lit) bool {
		deselected := make(circuit.Image, len(e.groups))
		for k, at := range e.levels {
			level := logic.Level(k)
			decider := game.NewDecider(g, functions)
			for i := 0; i < len(at.wins) && game.Winner(level) == truth; i++ {
				condition := circuit.True
				slices.Sort(at.wins[i].groups)
				for _, id := range at.wins[i].groups {
					condition = g.And(condition, deselected[id].NotIf(level.Universal()))
				}
				decider.Add(condition, at.wins[i].move)
			}
			for i := 0; i < len(at.groups) && k+1 < len(e.levels); i++ {
				gr := e.groups[at.groups[i]]
				deselected[at.groups[i]] = g.Or(deselected[gr.parent], circuit.Any(g, game.ByVariable(functions), gr.own))
			}
		}
		return true
	}
}
