package sat

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
)

const noVar logic.Var = math.MaxUint32

// queue orders the variables of focused mode: bumped ones move to the front.
type queue struct {
	links []link
	front logic.Var
	// search has no open variable before it.
	search      logic.Var
	searchStamp uint32
	stamp       uint32
	keys        []uint64
}

type link struct {
	older, newer logic.Var
	stamp        uint32
}

func (q *queue) init() { q.front, q.search = noVar, noVar }

func (q *queue) add(v logic.Var) {
	q.links = append(q.links, link{})
	q.pushFront(v)
	q.rewind()
}

func (q *queue) rewind() { q.search, q.searchStamp = q.front, q.stamp }

func (q *queue) pushFront(v logic.Var) {
	q.stamp++
	q.links[v] = link{older: q.front, newer: noVar, stamp: q.stamp}
	if q.front != noVar {
		q.links[q.front].newer = v
	}
	q.front = v
}

// release tells the queue that v is open again.
func (q *queue) release(v logic.Var) {
	if stamp := q.links[v].stamp; stamp > q.searchStamp {
		q.search, q.searchStamp = v, stamp
	}
}

// bump moves assigned variables to the front, keeping their order.
func (q *queue) bump(vars []logic.Var) {
	if q.stamp > math.MaxUint32/2 {
		q.stamp = uint32(len(q.links))
		for v, stamp := q.front, q.stamp; v != noVar; v, stamp = q.links[v].older, stamp-1 {
			q.links[v].stamp = stamp
		}
		q.rewind()
	}
	q.keys = q.keys[:0]
	for _, v := range vars {
		q.keys = append(q.keys, uint64(q.links[v].stamp)<<32|uint64(v))
	}
	slices.Sort(q.keys)
	for _, key := range q.keys {
		v := logic.Var(key)
		l := q.links[v]
		if l.newer == noVar {
			continue
		}
		if q.search == v {
			q.search, q.searchStamp = l.newer, q.links[l.newer].stamp
		}
		q.links[l.newer].older = l.older
		if l.older != noVar {
			q.links[l.older].newer = l.newer
		}
		q.pushFront(v)
	}
}

func (q *queue) next(values []logic.Value) logic.Var {
	v := q.search
	for v != noVar && values[v.Pos()] != logic.Open {
		v = q.links[v].older
	}
	q.search, q.searchStamp = v, 0
	if v != noVar {
		q.searchStamp = q.links[v].stamp
	}
	return v
}

// heap orders the variables of stable mode by decaying activity.
type heap struct {
	vars      []logic.Var
	places    []int32 // by variable; -1 outside the heap
	scores    []float64
	increment float64
}

// decay trades following the latest conflicts against remembering old ones.
const decay = 0.95

func (h *heap) add(v logic.Var) {
	h.places, h.scores = append(h.places, -1), append(h.scores, 0)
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
		h.vars[at], h.places[parent] = parent, int32(at)
		at = (at - 1) / 2
	}
	h.vars[at], h.places[v] = v, int32(at)
}

func (h *heap) pop() {
	h.places[h.vars[0]] = -1
	last := len(h.vars) - 1
	v := h.vars[last]
	h.vars = h.vars[:last]
	if last == 0 {
		return
	}
	at, score := 0, h.scores[v]
	for child := 1; child < last; child = 2*at + 1 {
		if child+1 < last && h.scores[h.vars[child+1]] > h.scores[h.vars[child]] {
			child++
		}
		u := h.vars[child]
		if h.scores[u] <= score {
			break
		}
		h.vars[at], h.places[u] = u, int32(at)
		at = child
	}
	h.vars[at], h.places[v] = v, int32(at)
}

func (h *heap) bump(vars []logic.Var) {
	const ceiling = 1e150
	for _, v := range vars {
		h.scores[v] += h.increment
		if h.places[v] >= 0 {
			h.up(v, int(h.places[v]))
		}
	}
	h.increment /= decay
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
	return noVar
}
