package sat

import (
	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/sat/branching"
)

// heap is a binary max-heap of variables, ordered by their VSIDS activity. It holds at least the
// unassigned variables while the solver is in stable mode.
type heap struct {
	vars   []logic.Var
	places []int32   // maps each variable to its index in `vars`, or to `outside`
	scores []float64 // maps each variable to its activity
	// increment is the amount that a bump adds to a variable's activity. The amount grows over
	// time, so that older bumps count less.
	increment float64
}

// outside is stored as the heap index of a variable that is not in the heap.
const outside = -1

// fit grows the heap's tables to vars variables, and gives each new variable the activity zero. The
// tables grow only on demand, because the heap is used only in stable mode, which most solvers
// never reach.
func (h *heap) fit(vars int) {
	for len(h.places) < vars {
		h.places = append(flat.Reserve(h.places, 1), outside)
		h.scores = append(flat.Reserve(h.scores, 1), 0)
	}
}

// push inserts v, unless it is in the heap already.
func (h *heap) push(v logic.Var) {
	if h.places[v] == outside {
		h.vars = append(h.vars, v)
		h.up(v, len(h.vars)-1)
	}
}

// up moves v from the given index towards the top of the heap, until the score of v's parent is at
// least the score of v.
func (h *heap) up(v logic.Var, at int) {
	score := h.scores[v]
	for at > 0 {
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

// pop removes the variable at the top.
func (h *heap) pop() {
	h.places[h.vars[0]] = outside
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

// bump raises the activity of the variables of one conflict.
func (h *heap) bump(vars []logic.Var) {
	const ceiling = 1e150
	for _, v := range vars {
		h.scores[v] += h.increment
		if h.places[v] != outside {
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

// next returns the most active unassigned variable, or NoVar if there is none. `values` is the
// current assignment, indexed by literal.
func (h *heap) next(values []logic.Value) logic.Var {
	for ; len(h.vars) > 0; h.pop() {
		if v := h.vars[0]; values[v.Pos()] == logic.Open {
			return v
		}
	}
	return branching.NoVar
}
