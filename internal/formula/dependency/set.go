package dependency

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"qprep/internal/base/logic"
)

// Set is an immutable set of universals, stored as ascending half-open ranges of their indices. For
// example, Set{0, 2, 5, 6} is the ranges [0, 2) and [5, 6), and so has the universals 0, 1 and 5. A
// common set, the first n universals, thus takes only two words.
type Set []uint32

// First returns the set of the first n universals.
func First(n int) Set { return Set(nil).extended(0, uint32(n)) }

// Only returns the set whose only member is the universal with the level u.
func Only(u logic.Level) Set { return Set{uint32(u / 2), uint32(u/2 + 1)} }

// extended adds the indices from ≤ i < to, and returns the resulting set. It modifies s, so it is
// only for a set that is still being built. `from` must be at least the start of the last range of
// s.
func (s Set) extended(from, to uint32) Set {
	if from >= to {
		return s
	}
	if len(s) > 0 && from <= s[len(s)-1] {
		s[len(s)-1] = max(s[len(s)-1], to)
		return s
	}
	return append(s, from, to)
}

// Has reports whether the set contains the universal with the level u.
func (s Set) Has(u logic.Level) bool {
	// The set is a sorted list of the starts and ends of its ranges. So u, whose index is u/2, is
	// inside a range exactly if an odd number of the list's entries are at most u/2.
	bounds, _ := slices.BinarySearch(s, uint32(u/2)+1)
	return bounds%2 == 1
}

// IsFirst reports whether the set consists of the universals with the indices 0 to n-1, for some n.
func (s Set) IsFirst() bool { return len(s) == 0 || len(s) == 2 && s[0] == 0 }

// Len returns the number of universals.
func (s Set) Len() (n int) {
	for i := 0; i < len(s); i += 2 {
		n += int(s[i+1] - s[i])
	}
	return n
}

// Contains reports whether the set is a superset of another.
func (s Set) Contains(other Set) bool {
	for ; len(other) > 0; other = other[2:] {
		for len(s) > 0 && s[1] < other[1] {
			s = s[2:]
		}
		if len(s) == 0 || s[0] > other[0] {
			return false
		}
	}
	return true
}

// And returns the intersection.
func (s Set) And(other Set) (both Set) {
	for len(s) > 0 && len(other) > 0 {
		both = both.extended(max(s[0], other[0]), min(s[1], other[1]))
		if s[1] < other[1] {
			s = s[2:]
		} else {
			other = other[2:]
		}
	}
	return both
}

// Without returns the universals of s that are not in the other set.
func (s Set) Without(other Set) Set {
	complement := slices.Concat(Set{0}, other, Set{math.MaxUint32})
	return s.And(complement)
}

// Union returns the universals that are in any of the sets.
func Union(sets ...Set) (all Set) {
	var ranges []Set
	for _, s := range sets {
		ranges = slices.AppendSeq(ranges, slices.Chunk(s, 2))
	}
	slices.SortFunc(ranges, func(a, b Set) int { return cmp.Compare(a[0], b[0]) })
	for _, r := range ranges {
		all = all.extended(r[0], r[1])
	}
	return all
}

// Among returns the intersection of s with `kept`, which lists levels of universals in ascending
// order. The result is renumbered: a universal's index is its position in `kept`.
func (s Set) Among(kept []logic.Level) (fewer Set) {
	for ; len(s) > 0; s = s[2:] {
		from, _ := slices.BinarySearch(kept, logic.Level(2*s[0]))
		to, _ := slices.BinarySearch(kept, logic.Level(2*s[1]))
		fewer = fewer.extended(uint32(from), uint32(to))
	}
	return fewer
}

// All yields the levels of the universals, ascending.
func (s Set) All() iter.Seq[logic.Level] {
	return func(yield func(logic.Level) bool) {
		for i := 0; i < len(s); i += 2 {
			for u := s[i]; u < s[i+1]; u++ {
				if !yield(UniversalLevel(int(u))) {
					return
				}
			}
		}
	}
}
