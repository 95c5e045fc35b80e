package search

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
)

// order decides the outermost open block, and in it the variable that was last met in
// a derivation. Each block is a move-to-front queue.
type order struct {
	links  []link // by variable
	queues []queue
	// first is a level that no open variable is outer to.
	first logic.Level
	stamp uint64
	aged  []aged
}

// aged is a variable below the time since it was last moved, so that they sort by that.
type aged uint64

type link struct {
	older, newer logic.Var
	level        logic.Level
	stamp        uint64
	// implied variables are never decided.
	implied bool
}

type queue struct {
	front logic.Var
	// search has no open variable before it.
	search      logic.Var
	searchStamp uint64
}

func newOrder(levels []logic.Level, blocks int) order {
	o := order{links: make([]link, len(levels)), queues: slices.Repeat([]queue{{front: NoVar, search: NoVar}}, blocks)}
	for v, level := range slices.Backward(levels) {
		o.links[v].level = level
		o.pushFront(logic.Var(v))
		o.release(logic.Var(v))
	}
	return o
}

func (o *order) pushFront(v logic.Var) {
	l := &o.links[v]
	q := &o.queues[l.level]
	o.stamp++
	l.older, l.newer, l.stamp = q.front, NoVar, o.stamp
	if q.front != NoVar {
		o.links[q.front].newer = v
	}
	q.front = v
}

// release tells the order that v is open.
func (o *order) release(v logic.Var) {
	l := &o.links[v]
	if q := &o.queues[l.level]; l.stamp > q.searchStamp {
		q.search, q.searchStamp, o.first = v, l.stamp, min(o.first, l.level)
	}
}

// bump moves variables to the front, keeping their order.
func (o *order) bump(vars []logic.Var, values []logic.Value) {
	o.aged = o.aged[:0]
	for _, v := range vars {
		if l := &o.links[v]; !l.implied {
			o.aged = append(o.aged, aged(min(o.stamp-l.stamp, math.MaxUint32))<<32|aged(v))
		}
	}
	slices.Sort(o.aged)
	for _, entry := range slices.Backward(o.aged) {
		v := logic.Var(entry)
		l := o.links[v]
		if l.newer == NoVar {
			continue
		}
		if q := &o.queues[l.level]; q.search == v {
			q.search, q.searchStamp = l.newer, o.links[l.newer].stamp
		}
		o.links[l.newer].older = l.older
		if l.older != NoVar {
			o.links[l.older].newer = l.newer
		}
		o.pushFront(v)
		if values[v.Pos()] == logic.Open {
			o.release(v)
		}
	}
}

func (o *order) next(values []logic.Value) logic.Var {
	for ; int(o.first) < len(o.queues); o.first++ {
		q := &o.queues[o.first]
		for q.search != NoVar && (values[q.search.Pos()] != logic.Open || o.links[q.search].implied) {
			q.search = o.links[q.search].older
		}
		if q.search != NoVar {
			q.searchStamp = o.links[q.search].stamp
			return q.search
		}
		q.searchStamp = 0
	}
	return NoVar
}
