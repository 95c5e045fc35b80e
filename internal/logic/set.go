package logic

// LitSet has a bit for each literal, and so stays in the cache where a table of
// bytes would not.
type LitSet []uint64

// Fit returns the set with room for that many variables.
func (s LitSet) Fit(vars int) LitSet { return Extend(s, 2*vars/64+1) }

// Has reports whether l is in the set.
func (s LitSet) Has(l Lit) bool { return s[l/64]&(1<<(l%64)) != 0 }

// Add puts l into the set.
func (s LitSet) Add(l Lit) { s[l/64] |= 1 << (l % 64) }

// Empty empties the set, given all its members.
func (s LitSet) Empty(members []Lit) {
	for _, l := range members {
		s[l/64] = 0
	}
}
