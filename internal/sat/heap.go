package sat

import (
	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/sat/branching"
)

// heap orders the variables of stable mode by decaying activity.
type heap struct {
	vars      []logic.Var
	places    []int32 // by variable; -1 outside the heap
	scores    []float64
	increment float64
}

func (h *heap) add(v logic.Var) {
	h.places, h.scores = append(flat.Reserve(h.places, 1), -1), append(flat.Reserve(h.scores, 1), 0)
	h.push(v)
}

func (h *heap) push(v logic.Var) {
	if h.places[v] < 0 {
		h.vars = append(h.vars, v)
		h.up(v, len(h.vars)-1)
	}
}

func (h *heap) up(v logic.Var, at int) {
	for score := h.scores[v]; at > 0; {
		parent := h.vars[(at-1)/2]
		if h.scores[parent] >= score {
			break
		}
		h.vars[at] = parent
		h.places[parent] = int32(at)
		at = (at - 1) / 2
	}
	h.vars[at] = v
	h.places[v] = int32(at)
}

func (h *heap) pop() {
	h.places[h.vars[0]] = -1
	last := len(h.vars) - 1
	v := h.vars[last]
	h.vars = h.vars[:last]
	if last == 0 {
		return
	}
	at := 0
	score := h.scores[v]
	for child := 1; child < last; child = 2*at + 1 {
		if child+1 < last && h.scores[h.vars[child+1]] > h.scores[h.vars[child]] {
			child++
		}
		u := h.vars[child]
		if h.scores[u] <= score {
			break
		}
		h.vars[at] = u
		h.places[u] = int32(at)
		at = child
	}
	h.vars[at] = v
	h.places[v] = int32(at)
}

func (h *heap) bump(vars []logic.Var) {
	const ceiling = 1e150
	for _, v := range vars {
		h.scores[v] += h.increment
		if h.places[v] >= 0 {
			h.up(v, int(h.places[v]))
		}
	}
	h.increment /= tuning.SATDecay
	if h.increment > ceiling {
		for v := range h.scores {
			h.scores[v] /= ceiling
		}
		h.increment /= ceiling
	}
}

func (h *heap) next(values []logic.Value) logic.Var {
	for ; len(h.vars) > 0; h.pop() {
		if v := h.vars[0]; values[v.Pos()] == logic.Open {
			return v
		}
	}
	return branching.NoVar
}
