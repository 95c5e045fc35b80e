package strategy

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

const (
	// activityDecay trades following the latest conflicts against remembering old ones.
	activityDecay = 0.95
	// sortInterval, in conflicts, trades a fresh order against the time to sort.
	sortInterval = 16
)

// order decides within each block the variables of recent conflicts first.
type order struct {
	activity  []float64 // by variable
	increment float64
	blocks    [][]logic.Var
	sortedAt  []int // by level, in conflicts
}

func newOrder(g *game.Game) order {
	o := order{activity: make([]float64, len(g.Levels)), increment: 1, sortedAt: make([]int, len(g.Blocks))}
	for _, vars := range g.Blocks {
		o.blocks = append(o.blocks, slices.Clone(vars))
	}
	return o
}

func (o *order) bump(v logic.Var) { o.activity[v] += o.increment }

func (o *order) decay() {
	const ceiling = 1e100
	o.increment /= activityDecay
	if o.increment > ceiling {
		for v := range o.activity {
			o.activity[v] /= ceiling
		}
		o.increment /= ceiling
	}
}

func (e *engine) ordered(level logic.Level) []logic.Var {
	vars := e.blocks[level]
	if e.conflicts >= e.sortedAt[level]+sortInterval {
		e.sortedAt[level] = e.conflicts
		e.meter.Add(4 * len(vars))
		slices.SortStableFunc(vars, func(a, b logic.Var) int { return cmp.Compare(e.activity[b], e.activity[a]) })
	}
	return vars
}
