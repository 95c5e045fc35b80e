package formula

import "qprep/internal/base/logic"

// recount starts the lists anew, with only the numbers of their clauses.
func (f *Formula) recount() {
	lists := logic.Extend(f.occurrences.lists[:0], 2*f.Vars())
	for c := range f.Clauses() {
		for _, l := range f.Lits(c) {
			lists[l].live++
		}
	}
	f.occurrences.lists = lists
}

// index drops the removed clauses from the arena, and rebuilds the occurrence lists
// and the unit list. The lists must have the right numbers of clauses.
func (f *Formula) index() {
	o := &f.occurrences
	if cap(o.pool) < f.literals {
		o.pool = make([]Ref, 0, f.literals+f.spare(f.literals+f.Vars()))
	}
	o.pool = o.pool[:f.literals]
	f.units = f.units[:0]
	var start uint32
	for i := range o.lists {
		l := &o.lists[i]
		l.start = start
		l.length = 0
		l.capacity = l.live
		start += l.live
	}
	var to Ref
	for rest := f.arena; len(rest) > 0; {
		from := Ref(len(f.arena) - len(rest))
		words := rest[:headerWords+rest[0]]
		rest = rest[len(words):]
		if Flag(words[flagsWord])&removed != 0 {
			continue
		}
		if Flag(words[flagsWord])&declared != 0 && from != to {
			if g := f.conjunctionAt(from, words[headerWords:]); g != nil && g.first == from {
				*g = conjunction{to, to + g.end - from}
			}
		}
		for _, l := range words[headerWords:] {
			list := &o.lists[l]
			o.pool[list.start+list.length] = to
			list.length++
		}
		if len(words) == headerWords+1 {
			f.units = append(f.units, to)
		}
		to += Ref(copy(f.arena[to:], words))
	}
	f.arena = f.arena[:to]
	f.garbage = 0
	f.Meter.Add(2*f.clauses + f.Vars()/2)
	f.layout++
}
