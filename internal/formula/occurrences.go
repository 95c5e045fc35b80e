package formula

import "qprep/internal/base/flat"

// occurrences keeps the lists of all literals in one pointer-free pool.
// A removed clause may stay in a list until that is next read.
type occurrences struct {
	pool  []Ref
	lists []list // by literal
}

type list struct {
	start, length, capacity uint32
	live                    uint32 // clauses not removed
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
}

// makeRoom drops a full list's removed clauses, and moves it to the end of the
// pool unless that freed enough.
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

// Count returns the number of clauses that contain l.
func (f *Formula) Count(l Lit) int { return int(f.occurrences.lists[l].live) }

// Occurs reports whether any clause contains v.
func (f *Formula) Occurs(v Var) bool { return f.Count(v.Pos())+f.Count(v.Neg()) > 0 }

// Occurrences returns the clauses that contain l, oldest first. The caller must
// not change the slice. Removals leave the slice as it is; adding a clause with l, or the
// next call for l, overwrites it.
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
