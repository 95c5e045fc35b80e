package formula

import (
	"qprep/internal/logic"
	"qprep/internal/memory"
)

// occurrences keeps the lists of all literals in one pointer-free pool.
// Removed clauses stay in a list until it is next read.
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
	list, refs := &o.lists[l], f.Occurrences(l)
	if list.length < list.capacity-list.capacity/4 {
		return
	}
	list.start, list.capacity = uint32(len(o.pool)), list.length+list.length/2+2
	o.pool = memory.Reserve(o.pool, int(list.capacity))[:list.start+list.capacity]
	copy(o.pool[list.start:], refs)
}

// recount starts the lists anew, with only the numbers of their clauses.
func (f *Formula) recount() {
	f.occurrences.lists = logic.Extend(f.occurrences.lists[:0], 2*f.Vars())
	for c := range f.Clauses() {
		f.occurrences.count(f.Lits(c))
	}
}

func (o *occurrences) count(clause []Lit) {
	lists := o.lists
	for _, l := range clause {
		lists[l].live++
	}
}

// index drops the removed clauses from the arena, and rebuilds the occurrence lists
// and the unit list. The lists must have the right numbers of clauses.
func (f *Formula) index() {
	o := &f.occurrences
	var total uint32
	for i := range o.lists {
		l := &o.lists[i]
		l.start, l.length, l.capacity = total, 0, l.live
		total += l.live
	}
	if cap(o.pool) < int(total) {
		o.pool = memory.Make[Ref](0, int(total)+f.spare(int(total)+f.Vars()))
	}
	o.pool, f.units = o.pool[:total], f.units[:0]
	arena, lists, pool, to := f.arena, o.lists, o.pool, Ref(0)
	for rest := arena; len(rest) > 0; {
		words := rest[:headerWords+rest[0]]
		from := Ref(len(arena) - len(rest))
		if rest = rest[len(words):]; Flag(words[flagsWord])&removed != 0 {
			continue
		}
		for _, l := range words[headerWords:] {
			list := &lists[l]
			pool[list.start+list.length] = to
			list.length++
		}
		if len(words) == headerWords+1 {
			f.units = append(f.units, to)
		}
		if to != from {
			copy(arena[to:], words)
		}
		to += Ref(len(words))
	}
	f.arena, f.garbage = arena[:to], 0
	f.measureScatter()
	f.Meter.Add(2 * f.clauses)
	f.epoch++
}

// Count returns the number of clauses that contain l.
func (f *Formula) Count(l Lit) int { return int(f.occurrences.lists[l].live) }

// Occurs reports whether any clause contains v.
func (f *Formula) Occurs(v Var) bool { return f.Count(v.Pos())+f.Count(v.Neg()) > 0 }

// Occurrences returns the clauses that contain l, in an order that the caller
// may change. Removals leave the slice as it is; adding a clause with l, or the
// next call for l, overwrites it.
func (f *Formula) Occurrences(l Lit) []Ref {
	list := &f.occurrences.lists[l]
	refs := f.occurrences.pool[list.start : list.start+list.length]
	if list.live != list.length {
		f.Meter.Add(len(refs))
		kept := refs[:0]
		for _, c := range refs {
			if !f.Removed(c) {
				kept = append(kept, c)
			}
		}
		refs, list.length = kept, list.live
	}
	return refs[:len(refs):len(refs)]
}
