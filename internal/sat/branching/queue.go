// Package branching has what the SAT solver and the search engine share to steer their
// decisions: a move-to-front order of the variables, and the Luby sequence for restarts.
package branching

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
)

// NoVar stands where there is no variable.
const NoVar = logic.Var(logic.NoLit)

// Order has a move-to-front queue for each level (Biere and Fröhlich, "Evaluating CDCL Variable
// Scoring Schemes", SAT 2015). It offers the outermost open variable that was last moved.
type Order struct {
	links  []link // by variable
	queues []queue
	// first is a level that no open variable is outer to.
	first logic.Level
	clock Stamp
	keys  []sortKey
}

// Stamp is the time at which a variable was last moved. It is zero for one that is in no queue.
type Stamp uint32

// sortKey has a stamp in its high bits and the variable in its low bits.
type sortKey uint64

type link struct {
	older, newer logic.Var
	level        logic.Level
	stamp        Stamp
}

type queue struct {
	front logic.Var
	// No open variable is newer than search, whose stamp is searchStamp.
	search      logic.Var
	searchStamp Stamp
}

// Add puts an open variable at the front of its level. One that is not added is never offered.
func (o *Order) Add(v logic.Var, level logic.Level) {
	o.Fit(int(v) + 1)
	for int(level) >= len(o.queues) {
		o.queues = append(o.queues, queue{front: NoVar, search: NoVar})
	}
	o.links[v].level = level
	o.pushFront(v)
	o.Release(v)
}

// Fit makes room for that many variables.
func (o *Order) Fit(vars int) { o.links = logic.Extend(o.links, vars) }

// Stamp returns when v was last moved.
func (o *Order) Stamp(v logic.Var) Stamp { return o.links[v].stamp }

func (o *Order) pushFront(v logic.Var) {
	l := &o.links[v]
	q := &o.queues[l.level]
	o.clock++
	l.older = q.front
	l.newer = NoVar
	l.stamp = o.clock
	if q.front != NoVar {
		o.links[q.front].newer = v
	}
	q.front = v
}

// Release tells the order that v is open again.
func (o *Order) Release(v logic.Var) {
	if l := &o.links[v]; l.stamp != 0 {
		if q := &o.queues[l.level]; l.stamp > q.searchStamp {
			q.search = v
			q.searchStamp = l.stamp
			o.first = min(o.first, l.level)
		}
	}
}

// Rewind tells the order that any variable may be open.
func (o *Order) Rewind() {
	for _, q := range o.queues {
		if q.front != NoVar {
			o.Release(q.front)
		}
	}
}

// renumber gives out the stamps anew from 1, before they overflow.
func (o *Order) renumber() {
	o.clock = Stamp(len(o.links))
	for i := range o.queues {
		q := &o.queues[i]
		for v, stamp := q.front, o.clock; v != NoVar; v, stamp = o.links[v].older, stamp-1 {
			o.links[v].stamp = stamp
		}
		q.searchStamp = 0
	}
	o.Rewind()
}

// Bump moves variables to the front, keeping their order. values is by literal.
func (o *Order) Bump(vars []logic.Var, values []logic.Value) {
	if o.clock > math.MaxUint32/2 {
		o.renumber()
	}
	o.keys = o.keys[:0]
	for _, v := range vars {
		if stamp := o.links[v].stamp; stamp != 0 {
			o.keys = append(o.keys, sortKey(stamp)<<32|sortKey(v))
		}
	}
	slices.Sort(o.keys)
	for _, key := range o.keys {
		v := logic.Var(key)
		l := o.links[v]
		if l.newer == NoVar {
			continue
		}
		if q := &o.queues[l.level]; q.search == v {
			q.search = l.newer
			q.searchStamp = o.links[l.newer].stamp
		}
		o.links[l.newer].older = l.older
		if l.older != NoVar {
			o.links[l.older].newer = l.newer
		}
		o.pushFront(v)
		if values[v.Pos()] == logic.Open {
			o.Release(v)
		}
	}
}

// Next returns the variable to decide, or NoVar if none is open.
func (o *Order) Next(values []logic.Value) logic.Var {
	for ; int(o.first) < len(o.queues); o.first++ {
		q := &o.queues[o.first]
		v := q.search
		for v != NoVar && values[v.Pos()] != logic.Open {
			v = o.links[v].older
		}
		q.search = v
		q.searchStamp = 0
		if v != NoVar {
			q.searchStamp = o.links[v].stamp
			return v
		}
	}
	return NoVar
}
