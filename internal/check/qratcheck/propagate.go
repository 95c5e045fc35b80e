package qratcheck

import "slices"

type watcher struct {
	clause  clauseID
	blocker literal
}

// propagation keeps what the unit clauses imply, the root assignment, from one
// check to the next. Deleting a clause that it rests on makes it stale, and the
// next check starts it afresh.
type propagation struct {
	isTrue   []bool // by literal
	trail    []literal
	head     int
	units    []clauseID
	conflict clauseID // of the root assignment
	stale    bool
}

func (d *database) holds(l literal) bool { return d.isTrue[l.index()] }

func (d *database) assign(l literal, reason clauseID) {
	v := &d.variables[l.variable()]
	v.reason = reason
	v.place = len(d.trail)
	d.isTrue[l.index()] = true
	d.trail = append(d.trail, l)
}

func (d *database) undo(length int) {
	for _, l := range d.trail[length:] {
		d.isTrue[l.index()] = false
	}
	d.trail = d.trail[:length]
	d.head = length
}

// watchNew watches a new clause and adds what it implies to the root assignment.
func (d *database) watchNew(id clauseID) {
	lits := d.clauses[id].lits
	open := 0
	latest := 0
	for i, l := range lits {
		if d.holds(-l) {
			latest = max(latest, d.variables[l.variable()].place)
		} else {
			lits[i], lits[open] = lits[open], l
			open++
		}
	}
	if len(lits) == 1 {
		d.units = append(d.units, id)
	} else {
		for i, l := range lits[:2] {
			entry := &d.literals[l.index()]
			entry.watchers = append(entry.watchers, watcher{id, lits[1-i]})
		}
	}
	switch v := &d.variables[lits[0].variable()]; {
	case open > 1 || d.stale:
	case open == 0:
		d.conflict = id
	case !d.holds(lits[0]):
		d.assign(lits[0], id)
	case len(lits) == 1 || latest < v.place && len(lits) < len(d.clauses[v.reason].lits):
		// The older, longer reason is likely to be deleted next.
		v.reason = id
	}
}

func (d *database) supportsRoot(id clauseID) bool {
	return id == d.conflict || slices.ContainsFunc(d.clauses[id].lits, func(l literal) bool {
		return d.holds(l) && d.variables[l.variable()].reason == id
	})
}

// withdraw notes the deletion of a clause, whose literals are already uncounted.
func (d *database) withdraw(id clauseID) {
	if d.stale || !d.supportsRoot(id) {
		return
	}
	lits := d.clauses[id].lits
	if l := lits[0]; len(lits) == 1 && id != d.conflict && d.literals[l.index()].count+d.literals[(-l).index()].count == 0 {
		// No other clause has the variable, so unassigning it leaves the rest of the trail valid.
		d.isTrue[l.index()], d.trail[d.variables[l.variable()].place] = false, 0
		return
	}
	d.stale = true
}

// rootConflict brings the root assignment up to date, and reports whether unit
// propagation alone refutes the formula.
func (d *database) rootConflict() bool {
	if d.stale {
		d.undo(0)
		d.stale = false
		d.conflict = none
		d.units = slices.DeleteFunc(d.units, func(id clauseID) bool { return d.clauses[id].lits == nil })
		for _, id := range d.units {
			if l := d.clauses[id].lits[0]; d.holds(-l) {
				d.conflict = id
			} else if !d.holds(l) {
				d.assign(l, id)
			}
		}
	}
	if d.conflict == none {
		d.conflict = d.propagate()
	}
	return d.conflict != none
}

// propagate runs unit propagation and returns a false clause, or none.
func (d *database) propagate() clauseID {
	for d.head < len(d.trail) {
		d.head++
		if conflict := d.falsify(-d.trail[d.head-1]); conflict != none {
			return conflict
		}
	}
	return none
}

func (d *database) falsify(l literal) (conflict clauseID) {
	watchers := d.literals[l.index()].watchers
	kept := watchers[:0]
	for i, w := range watchers {
		if d.holds(w.blocker) {
			kept = append(kept, w)
			continue
		}
		lits := d.clauses[w.clause].lits
		if lits == nil {
			continue
		}
		if lits[0] == l {
			lits[0], lits[1] = lits[1], l
		}
		w.blocker = lits[0]
		if d.holds(lits[0]) {
			kept = append(kept, w)
			continue
		}
		at := 2
		for at < len(lits) && d.holds(-lits[at]) {
			at++
		}
		if at < len(lits) {
			lits[1], lits[at] = lits[at], l
			entry := &d.literals[lits[1].index()]
			entry.watchers = append(entry.watchers, w)
			continue
		}
		kept = append(kept, w)
		if d.holds(-lits[0]) {
			conflict = w.clause
			kept = append(kept, watchers[i+1:]...)
			break
		}
		d.assign(lits[0], w.clause)
	}
	d.literals[l.index()].watchers = kept
	return conflict
}

// assumeFalse extends the assignment and reports whether that gives a conflict.
func (d *database) assumeFalse(lits []literal) bool {
	for _, l := range lits {
		if d.holds(l) {
			return true
		}
		if !d.holds(-l) {
			d.assign(-l, none)
		}
	}
	return d.propagate() != none
}

// implied reports whether the clause follows by unit propagation.
func (d *database) implied(lits []literal) bool {
	if d.rootConflict() {
		return true
	}
	defer d.undo(len(d.trail))
	return d.assumeFalse(lits)
}
