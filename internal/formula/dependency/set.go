package dependency

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"qprep/internal/base/logic"
)

// Set is a set of universals by their numbers, as ascending bounds: it has those from the first bound up to the
// second, from the third up to the fourth, and so on. The set of an "e" line and that of one universal thus both
// take two words, however many universals there are. A set never changes.
type Set []uint32

// First returns the set of the first n universals.
func First(n int) Set { return Set(nil).extended(0, uint32(n)) }

// Only returns the set of the universal of a level.
func Only(u logic.Level) Set { return Set{uint32(u / 2), uint32(u/2 + 1)} }

// extended adds a range that starts no earlier than the last one, to a set that is still being built.
func (s Set) extended(from, to uint32) Set {
	switch last := len(s) - 1; {
	case from >= to:
	case last > 0 && from <= s[last]:
		s[last] = max(s[last], to)
	default:
		s = append(s, from, to)
	}
	return s
}

// Has reports whether the set has the universal of a level.
func (s Set) Has(u logic.Level) bool {
	bounds, _ := slices.BinarySearch(s, uint32(u/2)+1)
	return bounds%2 == 1
}

// IsFirst reports whether the set is the first few universals, or none.
func (s Set) IsFirst() bool { return len(s) == 0 || len(s) == 2 && s[0] == 0 }

// Len returns the number of universals.
func (s Set) Len() (n int) {
	for i := 0; i < len(s); i += 2 {
		n += int(s[i+1] - s[i])
	}
	return n
}

// Contains reports whether the set has all universals of another.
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

// Without returns the universals that another set lacks.
func (s Set) Without(other Set) Set { return s.And(slices.Concat(Set{0}, other, Set{math.MaxUint32})) }

// Union returns the universals of all the sets.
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

// Among returns the set over fewer universals, which are numbered by their places in an ascending list of levels.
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
				if !yield(logic.Level(2*u + 1)) {
					return
				}
			}
		}
	}
}
