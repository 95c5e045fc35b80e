package formula

import (
	"iter"
	"math/bits"

	"qprep/internal/logic"
	"qprep/internal/memory"
)

// firstIndex builds the lists after loading, which has counted them unless they are many.
func (f *Formula) firstIndex() {
	switch {
	case !f.manyVars():
		f.index()
	case f.roomForRanges():
		f.indexWith(f.fillByRanges)
	default:
		f.recount()
		f.index()
	}
}

// count counts a clause in the lists of its literals, if there are lists.
func (o *occurrences) count(lits []Lit) {
	if lists := o.lists; lists != nil {
		for _, l := range lits {
			lists[l].live++
		}
	}
}

// recount starts the lists anew, with only the numbers of their clauses.
func (f *Formula) recount() {
	f.occurrences.lists = logic.Extend(f.occurrences.lists[:0], 2*f.Vars())
	for c := range f.Clauses() {
		f.occurrences.count(f.Lits(c))
	}
}

// index drops the removed clauses from the arena, and rebuilds the occurrence lists
// and the unit list. The lists must have the right numbers of clauses.
func (f *Formula) index() {
	if f.Wide() && f.roomForRanges() {
		f.indexWith(f.fillByRanges)
	} else {
		f.indexWith(f.fillDirectly)
	}
}

func (f *Formula) indexWith(fill func()) {
	o := &f.occurrences
	if cap(o.pool) < f.literals {
		o.pool = memory.Make[Ref](f.literals, f.literals+f.spare(f.literals+f.Vars()))
	}
	o.pool, f.units = o.pool[:f.literals], f.units[:0]
	fill()
	f.measureScatter()
	f.Meter.Add(2 * f.clauses)
	f.epoch++
}

// compacted drops the removed clauses and lists the units. It yields each other clause
// with its new place, and must be run to its end.
func (f *Formula) compacted() iter.Seq2[Ref, []Lit] {
	return func(yield func(Ref, []Lit) bool) {
		arena, to := f.arena, Ref(0)
		for from := Ref(0); int(from) < len(arena); {
			words := arena[from:][:headerWords+arena[from]]
			if Flag(words[flagsWord])&removed == 0 {
				if yield(to, words[headerWords:]); len(words) == headerWords+1 {
					f.units = append(f.units, to)
				}
				if to != from {
					copy(arena[to:], words)
				}
				to += Ref(len(words))
			}
			from += Ref(len(words))
		}
		f.arena, f.garbage = arena[:to], 0
	}
}

// layOut gives empty lists their places, one after the other.
func layOut(lists []list, start uint32) {
	for i := range lists {
		l := &lists[i]
		l.start, l.length, l.capacity = start, 0, l.live
		start += l.live
	}
}

func (f *Formula) fillDirectly() {
	lists, pool := f.occurrences.lists, f.occurrences.pool
	layOut(lists, 0)
	for c, lits := range f.compacted() {
		for _, l := range lits {
			list := &lists[l]
			pool[list.start+list.length] = c
			list.length++
		}
	}
}

// offset is the place of a literal in its range.
type offset uint16

const (
	offsetBits = 16
	// rangeBits gives as many ranges as the caches can follow the ends of.
	rangeBits = 8
)

func (f *Formula) roomForRanges() bool {
	const perLiteral = 10 // bytes: the pool, the offsets and the copy of a range
	return int64(f.literals)*perLiteral <= f.Room()
}

// fillByRanges makes the same lists as fillDirectly, and needs no counts. It deals the
// occurrences out to ranges of literals and then sorts each range within the cache,
// so that it never waits for a write to a random place.
func (f *Formula) fillByRanges() {
	pool := f.occurrences.pool
	// The pool's room for growth is free now, and mostly paged in already.
	offsets := memory.Retype[offset](pool[len(pool):cap(pool)])
	if len(offsets) < len(pool) {
		offsets = memory.Table[offset](len(pool))
		defer memory.Release(offsets)
	} else {
		memory.Expect(offsets[:len(pool)])
	}
	shift := min(max(bits.Len(uint(2*f.Vars()))-rangeBits, 0), offsetBits)
	next := make([]uint32, 2*f.Vars()>>shift+1) // by range: its size, then its first free place
	for _, lits := range f.compacted() {
		for _, l := range lits {
			next[l>>shift]++
		}
	}
	var start uint32
	for i, size := range next {
		next[i], start = start, start+size
	}
	// Arrays are paged in as they are asked for, and the lists are needed last.
	f.occurrences.lists = logic.Extend(f.occurrences.lists, 2*f.Vars())
	lists := f.occurrences.lists
	for c := Ref(0); c < f.End(); c += headerWords + Ref(f.arena[c]) {
		for _, l := range f.Lits(c) {
			at := next[l>>shift]
			pool[at], offsets[at], next[l>>shift] = c, offset(l&(1<<shift-1)), at+1
		}
	}
	var refs []Ref
	start = 0
	for i, end := range next {
		refs = append(refs[:0], pool[start:end]...)
		f.fillRange(lists[i<<shift:min((i+1)<<shift, len(lists))], start, refs, offsets[start:end])
		start = end
	}
}

func (f *Formula) fillRange(lists []list, start uint32, refs []Ref, offsets []offset) {
	clear(lists)
	for _, at := range offsets {
		lists[at].live++
	}
	layOut(lists, start)
	pool := f.occurrences.pool
	for i, at := range offsets {
		list := &lists[at]
		pool[list.start+list.length] = refs[i]
		list.length++
	}
}
