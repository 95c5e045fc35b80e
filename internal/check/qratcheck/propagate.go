package qratcheck

import "slices"

type watcher struct {
	clause clauseID
	// blocker is a literal of the clause other than the watched literal. While the blocker is true,
	// the clause need not be visited.
	blocker literal
}

// propagation is unit propagation with two watched literals. The literals that the unit clauses
// imply form the root assignment, which is kept from one check to the next.
type propagation struct {
	// isTrue says, for each literal, whether the literal is true in the current assignment.
	isTrue []bool
	// trail lists the true literals in the order of their assignment. The literals in trail[:head]
	// have been propagated.
	trail []literal
	head  int
	// units lists the unit clauses. The list may still include deleted clauses.
	units []clauseID
	// conflict is a clause that unit propagation without assumptions has falsified. It is noClause
	// if there is no such clause.
	conflict clauseID
	// stale is true if the literals that unit propagation derived without assumptions are out of
	// date, because a clause that it used was deleted. The next check then repeats the propagation
	// from scratch.
	stale bool
}

func (d *database) holds(l literal) bool { return d.isTrue[l.index()] }

func (d *database) assign(l literal, reason clauseID) {
	v := &d.variables[l.variable()]
	v.reason = reason
	v.trailIndex = len(d.trail)
	d.isTrue[l.index()] = true
	d.trail = append(d.trail, l)
}

// undo shortens the trail to the given length.
func (d *database) undo(length int) {
	for _, l := range d.trail[length:] {
		d.isTrue[l.index()] = false
	}
	d.trail = d.trail[:length]
	d.head = length
}

// watchNew sets up the watched literals of a new clause. If the clause is unit or false under the
// current assignment, watchNew records the implied literal or the conflict.
func (d *database) watchNew(id clauseID) {
	lits := d.clauses[id].lits
	// Move the literals that are not false to the front of the clause. `open` counts these
	// literals. `latest` is the largest trail index among the false literals.
	open := 0
	latest := 0
	for i, l := range lits {
		if d.holds(-l) {
			latest = max(latest, d.variables[l.variable()].trailIndex)
		} else {
			lits[i], lits[open] = lits[open], lits[i]
			open++
		}
	}
	if len(lits) == 1 {
		d.units = append(d.units, id)
	} else {
		for i, l := range lits[:2] {
			entry := &d.literals[l.index()]
			entry.watchers = append(entry.watchers, watcher{clause: id, blocker: lits[1-i]})
		}
	}
	v := &d.variables[lits[0].variable()]
	switch {
	case open > 1 || d.stale:
	case open == 0:
		d.conflict = id
	case !d.holds(lits[0]):
		d.assign(lits[0], id)
	case len(lits) == 1 || latest < v.trailIndex && len(lits) < len(d.clauses[v.reason].lits):
		// lits[0] is already true. The new clause implies lits[0] too, and is a unit or is shorter
		// than the literal's current reason. Record the new clause instead, because the proof will
		// probably delete the old reason.
		v.reason = id
	}
}

// supportsRoot reports whether unit propagation without assumptions has used the clause, either as
// the reason for a literal or as the conflict.
func (d *database) supportsRoot(id clauseID) bool {
	return id == d.conflict || slices.ContainsFunc(d.clauses[id].lits, func(l literal) bool {
		return d.holds(l) && d.variables[l.variable()].reason == id
	})
}

// withdrawFromRoot updates the root assignment, which holds the literals that the unit clauses
// imply, when a clause is deleted. The literals' occurrence counts must already exclude the clause.
func (d *database) withdrawFromRoot(id clauseID) {
	if d.stale || !d.supportsRoot(id) {
		return
	}
	lits := d.clauses[id].lits
	l := lits[0]
	if len(lits) == 1 && id != d.conflict && !d.occurs(l) {
		// The deleted clause is the unit l, and no other clause contains the variable of l. So l
		// implied no other literal, and can be unassigned without repeating the propagation.
		d.isTrue[l.index()] = false
		d.trail[d.variables[l.variable()].trailIndex] = 0
		return
	}
	d.stale = true
}

// rootConflict reports whether unit propagation alone refutes the formula. It first updates the
// root assignment, which holds the literals that the unit clauses imply.
func (d *database) rootConflict() bool {
	if d.stale {
		d.undo(0)
		d.stale = false
		d.conflict = noClause
		d.units = slices.DeleteFunc(d.units, d.isDeleted)
		for _, id := range d.units {
			if l := d.clauses[id].lits[0]; d.holds(-l) {
				d.conflict = id
			} else if !d.holds(l) {
				d.assign(l, id)
			}
		}
	}
	if d.conflict == noClause {
		d.conflict = d.propagate()
	}
	return d.conflict != noClause
}

// propagate runs unit propagation and returns a false clause, or noClause if there is none.
func (d *database) propagate() clauseID {
	for d.head < len(d.trail) {
		d.head++
		if conflict := d.falsify(-d.trail[d.head-1]); conflict != noClause {
			return conflict
		}
	}
	return noClause
}

// falsify visits the clauses that watch l, which has become false.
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
			lits[0], lits[1] = lits[1], lits[0]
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
			lits[1], lits[at] = lits[at], lits[1]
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

// assumeFalse makes the literals false, propagates, and reports whether that gives a conflict.
func (d *database) assumeFalse(lits []literal) bool {
	for _, l := range lits {
		if d.holds(l) {
			return true
		}
		if !d.holds(-l) {
			d.assign(-l, noClause)
		}
	}
	return d.propagate() != noClause
}

// implied reports whether the clause follows by unit propagation.
func (d *database) implied(lits []literal) bool {
	if d.rootConflict() {
		return true
	}
	defer d.undo(len(d.trail))
	return d.assumeFalse(lits)
}
