package formula

import "qprep/internal/base/flat"

// occurrences has, for each literal, the list of the clauses that contain the literal. All lists
// are stored in one slice, `pool`, which has no pointers. A removed clause may stay in a list until
// the list is next read.
type occurrences struct {
	pool []Ref
	// lists is indexed by literal.
	lists []occurrenceList
	// occurring has the variables that are in a clause which is not removed.
	occurring varSet
}

// occurrenceList locates the list of one literal's clauses within the shared slice
// occurrences.pool.
type occurrenceList struct {
	start    uint32
	length   uint32
	capacity uint32
	// live counts the list's clauses that are not removed.
	live uint32
}

// Count returns the number of clauses that contain l.
func (f *Formula) Count(l Lit) int { return int(f.occurrences.lists[l].live) }

// Occurs reports whether any clause contains v.
func (f *Formula) Occurs(v Var) bool { return f.Count(v.Pos())+f.Count(v.Neg()) > 0 }

// Occurrences returns the clauses that contain l, oldest first. The caller must not change the
// slice. The slice stays valid while clauses are removed. It is overwritten by the next call for
// l, and by the addition of a clause with l.
func (f *Formula) Occurrences(l Lit) []Ref {
	list := &f.occurrences.lists[l]
	refs := f.occurrences.pool[list.start : list.start+list.length]
	if list.live != list.length {
		f.Meter.Add(len(refs))
		kept := 0
		for _, c := range refs {
			refs[kept] = c
			if !f.Removed(c) {
				kept++
			}
		}
		refs = refs[:kept]
		list.length = list.live
	}
	return refs[:len(refs):len(refs)]
}

func (f *Formula) addOccurrence(l Lit, c Ref) {
	o := &f.occurrences
	list := &o.lists[l]
	if list.length == list.capacity {
		f.makeRoom(l)
	}
	o.pool[list.start+list.length] = c
	list.length++
	list.live++
	if list.live == 1 {
		o.occurring.add(l.Var())
	}
}

// makeRoom makes room for another clause in the occurrence list of l, which is full. It first drops
// the removed clauses from the list. Unless that frees a quarter of the list, it also moves the
// list to a larger space at the end of the slice that holds all lists.
func (f *Formula) makeRoom(l Lit) {
	o := &f.occurrences
	list := &o.lists[l]
	refs := f.Occurrences(l)
	if list.length < list.capacity-list.capacity/4 {
		return
	}
	list.start = uint32(len(o.pool))
	list.capacity = list.length + list.length/2 + 2
	o.pool = flat.Reserve(o.pool, int(list.capacity))[:list.start+list.capacity]
	copy(o.pool[list.start:], refs)
}
