package formula

import (
	"cmp"
	"slices"

	"qprep/internal/logic"
	"qprep/internal/memory"
	"qprep/qdimacs"
)

// Memory that is asked for in one tight loop arrives twenty times faster than if each
// piece is waited for. So in a Wide formula the techniques announce what they
// will read. That changes nothing and counts no work.

// Words is an amount of memory, in units of one literal.
type Words int

// usualCache is what a processor's caches hold.
const usualCache Words = 1 << 20

// A list or clause that is longer is fetched well enough by the loop that reads it.
const longestFetched = 32

// prefetcher is the scratch space for fetching.
type prefetcher struct {
	scattered, wide bool
	places          []uint32
	refs            []Ref
	lits            []Lit
}

// Scattered reports whether the formula is too large for the caches, and the clauses
// of neighbouring variables often lie far apart.
func (f *Formula) Scattered() bool { return f.prefetcher.scattered }

// Wide reports whether the formula is Scattered, or is as large and has many clauses whose
// variables lie far apart. Most of such a formula may be in order, so only some fetching pays.
func (f *Formula) Wide() bool { return f.prefetcher.scattered || f.prefetcher.wide }

func (f *Formula) cache() int { return int(cmp.Or(f.config.Cache, usualCache)) }

// manyVars reports whether the tables that go by variable outgrow the caches.
func (f *Formula) manyVars() bool {
	const wordsPerVar = 10
	return f.Vars()*wordsPerVar > f.cache()
}

// measureScatter compares the lists of a sample of neighbours, and the literals of a clause
// from each. The lists must be in the order of the arena.
func (f *Formula) measureScatter() {
	const samples = 256
	o, nearby, pairs, far, wide := &f.occurrences, Ref(f.cache()/16), 0, 0, 0
	for l := 2; l < len(o.lists) && len(f.arena) >= f.cache(); l += len(o.lists)/samples + 1 {
		if a, b := o.lists[l-2], o.lists[l]; a.length > 0 && b.length > 0 {
			c, d := o.pool[a.start+a.length/2], o.pool[b.start+b.length/2]
			if pairs++; max(c, d)-min(c, d) > nearby {
				far++
			}
			if lits := f.head(o.pool[b.start+b.length-1]); slices.Max(lits)-slices.Min(lits) > Lit(nearby) {
				wide++
			}
		}
	}
	f.prefetcher.scattered, f.prefetcher.wide = 2*far > pairs, 16*wide > pairs
}

// PrefetchCounts fetches the counts of the literals in some clauses.
func (f *Formula) PrefetchCounts(clauses []Ref) {
	if f.Wide() {
		memory.Fetch(f.occurrences.lists, f.literalsOf(clauses))
	}
}

// Prefetch fetches the clauses with the literals.
func (f *Formula) Prefetch(lits []Lit) {
	const usualEnd = headerWords + 3 // which may lie in the next line of the cache
	if !f.Wide() {
		return
	}
	p, last := &f.prefetcher, uint32(len(f.arena)-1)
	f.fetchLists(lits)
	p.places = p.places[:0]
	for _, l := range lits {
		list := &f.occurrences.lists[l]
		for _, c := range f.occurrences.pool[list.start : list.start+min(list.length, longestFetched)] {
			p.places = append(p.places, uint32(c), min(uint32(c)+usualEnd, last))
		}
	}
	memory.Fetch(f.arena, p.places)
}

// PrefetchWithLevels also fetches the levels in the first two and the last clause of
// each literal, which is often as far as a test gets. One of the deepest level needs none.
func (f *Formula) PrefetchWithLevels(lits []Lit, deepest Level) {
	if !f.Scattered() {
		return
	}
	f.Prefetch(lits)
	p, o := &f.prefetcher, &f.occurrences
	p.refs = p.refs[:0]
	for _, l := range lits {
		if list := &o.lists[l]; list.length > 0 && f.Level(l) < deepest {
			refs := o.pool[list.start:][:list.length]
			p.refs = append(append(p.refs, refs[:min(len(refs)-1, 2)]...), refs[len(refs)-1])
		}
	}
	f.fetchLevels(f.literalsOf(p.refs))
}

func (f *Formula) fetchLevels(lits []Lit) {
	p := &f.prefetcher
	p.places = p.places[:0]
	for _, l := range lits {
		p.places = append(p.places, uint32(l.Var()))
	}
	memory.Fetch(f.levels, p.places)
}

// PrefetchLevels fetches the levels of the literals.
func (f *Formula) PrefetchLevels(lits []Lit) {
	if f.Wide() {
		f.fetchLevels(lits)
	}
}

// PrefetchForAdding fetches what adding clauses with the literals looks up. It passes
// over NoLit.
func (f *Formula) PrefetchForAdding(lits []Lit) {
	if !f.Scattered() {
		return
	}
	p := &f.prefetcher
	p.lits = p.lits[:0]
	for _, l := range lits {
		if l != logic.NoLit {
			p.lits = append(p.lits, l)
		}
	}
	f.fetchForChanging(p.lits)
}

func (f *Formula) fetchForChanging(lits []Lit) {
	memory.Fetch(f.touched, lits)
	f.fetchLevels(lits)
	memory.Fetch(f.flags, f.prefetcher.places)
	f.fetchLists(lits)
}

// PrefetchForReplacing fetches what replacing all clauses of some variables looks up.
// It takes a literal of each, and passes over NoLit.
func (f *Formula) PrefetchForReplacing(lits []Lit) {
	if !f.Wide() {
		return
	}
	p, o := &f.prefetcher, &f.occurrences
	p.lits, p.refs = p.lits[:0], p.refs[:0]
	for _, l := range lits {
		if l != logic.NoLit {
			p.lits = append(p.lits, l, l.Not())
		}
	}
	f.Prefetch(p.lits)
	for _, l := range p.lits {
		list := &o.lists[l]
		p.refs = append(p.refs, o.pool[list.start:][:min(list.length, longestFetched)]...)
	}
	f.fetchForChanging(f.literalsOf(p.refs))
}

// fetchPureCandidates fetches the counts of the next candidates, once for each batch.
func (f *Formula) fetchPureCandidates() {
	const batch = 128
	if len(f.maybePure)%batch != 0 || !f.manyVars() {
		return
	}
	p, vars := &f.prefetcher, f.maybePure[len(f.maybePure)-batch:]
	p.lits = p.lits[:0]
	for _, v := range vars {
		p.lits = append(p.lits, v.Pos())
	}
	memory.Fetch(f.occurrences.lists, p.lits)
	memory.Fetch(f.flags, vars)
}

// fetchForLoading fetches what loading some clauses of the input looks up. Whether they
// are scattered is not yet known.
func (f *Formula) fetchForLoading(clauses [][]qdimacs.Lit, index *numbering) {
	p := &f.prefetcher
	p.places = p.places[:0]
	for _, clause := range clauses {
		for _, l := range clause[:min(len(clause), longestFetched)] {
			p.places = append(p.places, uint32(l.Var()))
		}
	}
	for i, number := range p.places {
		p.places[i] = uint32(index.of(qdimacs.Var(number)))
	}
	memory.Fetch(f.levels, p.places)
}

func (f *Formula) fetchLists(lits []Lit) {
	p, o := &f.prefetcher, &f.occurrences
	memory.Fetch(o.lists, lits)
	p.places = p.places[:0]
	for _, l := range lits {
		if list := &o.lists[l]; list.length > 0 {
			p.places = append(p.places, list.start, list.start+list.length-1)
		}
	}
	memory.Fetch(o.pool, p.places)
}

func (f *Formula) literalsOf(clauses []Ref) []Lit {
	p := &f.prefetcher
	p.lits = p.lits[:0]
	for _, c := range clauses {
		p.lits = append(p.lits, f.head(c)...)
	}
	return p.lits
}

// head returns the literals of c that are worth fetching for.
func (f *Formula) head(c Ref) []Lit { return f.Lits(c)[:min(f.Size(c), longestFetched)] }
