// Package branching holds the heuristics that the SAT solver and the QCDCL engine share: a
// move-to-front order for decision variables, and the Luby sequence for restarts.
package branching

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
)

// NoVar is the result of [Order.Next] when there is no variable to decide.
const NoVar = logic.Var(logic.NoLit)

// Order is the variable-move-to-front (VMTF) heuristic, with one queue for each quantifier level.
// It picks the outermost level that has an unassigned variable, and there the unassigned variable
// that was bumped last. The zero value is an empty order.
//
// See Biere and Fröhlich, "Evaluating CDCL Variable Scoring Schemes" (SAT 2015).
type Order struct {
	links  []link  // indexed by variable
	queues []queue // indexed by quantifier level
	// first is the quantifier level at which [Order.Next] starts to look for an unassigned
	// variable. All variables of smaller levels are assigned.
	first logic.Level
	clock Stamp // the latest stamp given out
	// keys and spareKeys are the scratch space of Bump.
	keys, spareKeys []sortKey
}

// Stamp is the time at which a variable was last moved to the front of its queue. It is zero for a
// variable that was never added.
type Stamp uint32

// sortKey has a variable's stamp in its high 32 bits and the variable in its low 32 bits.
type sortKey uint64

// link is a variable's node in the doubly linked list of its queue.
type link struct {
	older, newer logic.Var
	level        logic.Level
	stamp        Stamp
}

type queue struct {
	front logic.Var // the newest variable
	// search is the variable at which [Order.Next] starts to look in this queue. All variables
	// between `search` and the front of the queue are assigned.
	search      logic.Var
	searchStamp Stamp // the stamp of `search`, or zero if `search` is NoVar
}

// Add puts an unassigned variable at the front of the queue of its quantifier level. Next returns
// only variables that were added.
func (o *Order) Add(v logic.Var, level logic.Level) {
	o.Fit(int(v) + 1)
	for int(level) >= len(o.queues) {
		o.queues = append(o.queues, queue{front: NoVar, search: NoVar})
	}
	o.links[v].level = level
	o.pushFront(v)
	o.Release(v)
}

// Fit grows the order's tables to vars variables. Bump, Release and Stamp may then be called on any
// variable below vars, even if the variable was never passed to Add.
func (o *Order) Fit(vars int) { o.links = logic.Extend(o.links, vars) }

// Stamp returns when v was last moved to the front of its queue.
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

// Release must be called when v becomes unassigned.
func (o *Order) Release(v logic.Var) {
	l := &o.links[v]
	if l.stamp == 0 {
		return
	}
	q := &o.queues[l.level]
	if l.stamp > q.searchStamp {
		q.search = v
		q.searchStamp = l.stamp
		o.first = min(o.first, l.level)
	}
}

// Rewind has the effect of calling Release on every variable.
func (o *Order) Rewind() {
	for _, q := range o.queues {
		if q.front != NoVar {
			o.Release(q.front)
		}
	}
}

// renumber replaces the variables' time stamps by small numbers in the same order, so that the
// counter o.clock cannot overflow.
func (o *Order) renumber() {
	o.clock = Stamp(len(o.links))
	for i := range o.queues {
		q := &o.queues[i]
		stamp := o.clock
		for v := q.front; v != NoVar; v = o.links[v].older {
			o.links[v].stamp = stamp
			stamp--
		}
		q.searchStamp = 0
	}
	o.Rewind()
}

// Bump moves variables to the front of their queues, and keeps their relative order. `values` is
// the current assignment, indexed by literal.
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
	o.sortKeys()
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

// sortKeys sorts o.keys by stamp. Long lists get a radix sort with one pass for each byte.
func (o *Order) sortKeys() {
	const leastForRadix = 48
	if len(o.keys) < leastForRadix {
		slices.Sort(o.keys)
		return
	}
	o.spareKeys = logic.Extend(o.spareKeys[:0], len(o.keys))
	for shift := 32; o.clock>>(shift-32) != 0; shift += 8 {
		var starts [256]uint32
		for _, key := range o.keys {
			starts[uint8(key>>shift)]++
		}
		sum := uint32(0)
		for digit, count := range &starts {
			starts[digit] = sum
			sum += count
		}
		for _, key := range o.keys {
			digit := uint8(key >> shift)
			o.spareKeys[starts[digit]] = key
			starts[digit]++
		}
		o.keys, o.spareKeys = o.spareKeys, o.keys
	}
}

// Next returns the variable to decide next, or NoVar if all are assigned. `values` is the current
// assignment, indexed by literal.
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
