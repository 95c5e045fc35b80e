package formula

import "qprep/internal/base/logic"

// minWaste is the number of wasted words below which Tidy skips compaction.
const minWaste = 1 << 16

// Tidy compacts the clause arena and the occurrence lists if a large part of their memory is
// wasted. Compaction moves clauses, so the caller must not hold a clause reference across the call.
func (f *Formula) Tidy() {
	wasted := f.garbage + len(f.occurrences.pool) - f.literals
	// Compaction takes time for every variable as well as for every clause. So the more variables
	// the formula has, the more memory must be wasted before compaction is worthwhile.
	worthwhile := wasted > f.Vars()+max(len(f.arena)/3, minWaste)
	if worthwhile && !f.Meter.Stopped() {
		f.compact()
	}
}

// rebuildLists recomputes the occurrence lists, the list of unit clauses and the list of pure
// variables from the clauses in the arena.
func (f *Formula) rebuildLists() {
	lists := logic.Extend(f.occurrences.lists[:0], 2*f.Vars())
	for c := range f.Clauses() {
		for _, l := range f.Lits(c) {
			lists[l].live++
		}
	}
	f.occurrences.lists = lists
	f.findOccurring()
	f.compact()
	f.suspectAllPure()
}

// compact drops the removed clauses from the arena, and refills the occurrence lists and the list
// of unit clauses. Each occurrence list must already have the right count of live clauses.
func (f *Formula) compact() {
	f.emptyOccurrences()
	o := &f.occurrences
	f.units = f.units[:0]
	var to Ref
	for rest := f.arena; len(rest) > 0; {
		from := Ref(len(f.arena) - len(rest))
		words := rest[:headerWords+rest[sizeWord]]
		rest = rest[len(words):]
		flags := Flag(words[flagsWord])
		if flags&removed != 0 {
			continue
		}
		lits := words[headerWords:]
		if flags&declared != 0 && from != to {
			f.relocateConjunction(from, to, lits)
		}
		for _, l := range lits {
			list := &o.lists[l]
			o.pool[list.start+list.length] = to
			list.length++
		}
		if len(lits) == 1 {
			f.units = append(f.units, to)
		}
		to += Ref(copy(f.arena[to:], words))
	}
	f.arena = f.arena[:to]
	f.garbage = 0
	f.Meter.Add(2*f.clauses + f.Vars()/2)
	f.layout++
}

// emptyOccurrences gives each occurrence list exactly the room for its live clauses, and empties it.
func (f *Formula) emptyOccurrences() {
	o := &f.occurrences
	if cap(o.pool) < f.literals {
		o.pool = make([]Ref, 0, f.literals+f.spareCapacity(f.literals+f.Vars()))
	}
	o.pool = o.pool[:f.literals]
	var start uint32
	for l := range o.lists {
		list := &o.lists[l]
		list.start = start
		list.length = 0
		list.capacity = list.live
		start += list.live
	}
}
