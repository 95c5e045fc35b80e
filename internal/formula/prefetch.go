package formula

// cached is the size of an arena, in words, that the processor's caches can hold.
const cached = 1 << 20

// Prefetch brings the clauses of the literals into the cache. Asked for together,
// they arrive in the time that a few take when each is waited for. It changes
// nothing and counts no work.
func (f *Formula) Prefetch(lits []Lit) {
	// A longer list is fetched well enough by the loop that reads it.
	const longest = 32
	if len(f.arena) < cached {
		return
	}
	arena, lists, pool, sum := f.arena, f.occurrences.lists, f.occurrences.pool, Lit(0)
	for _, l := range lits {
		if list := &lists[l]; list.length > 0 {
			sum += Lit(pool[list.start] + pool[list.start+list.length-1])
		}
	}
	for _, l := range lits {
		list := &lists[l]
		for _, c := range pool[list.start : list.start+min(list.length, longest)] {
			sum += arena[c+signatureWord]
		}
	}
	f.fetched = sum
}
