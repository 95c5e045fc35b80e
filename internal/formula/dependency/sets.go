// Package dependency holds the prefix of a DQBF: the distinct dependency sets of its existentials.
//
// In a DQBF, a variable's level identifies a dependency set, and is not a depth in the prefix. The
// existentials whose dependency set has the index i have the even level 2i. Level 0 stands for the
// empty set. The universal with the index i is the only variable with the odd level 2i+1.
package dependency

import (
	"slices"

	"qprep/internal/base/logic"
)

// Sets is a growing list of the distinct dependency sets of a DQBF. One goroutine may call Sets.Of,
// Sets.MayDependOn and Sets.Rank on a shallow copy while another goroutine adds sets to the
// original.
type Sets struct {
	// Universals lists the universal variables. A Set refers to a universal by its index in this
	// list.
	Universals []logic.Var

	// bounds holds all sets, one after the other. Set i is bounds[starts[i]:starts[i+1]].
	bounds []uint32
	starts []uint32
	// buckets and `chain` form a hash table of the sets, with separate chaining. buckets[h] is the
	// first set in bucket h, and chain[i] is the set after set i in its bucket. Both store 1 plus a
	// set's index, or 0 for none.
	buckets []uint32
	chain   []uint32
}

// UniversalLevel returns the level of the universal that has the given index in Sets.Universals.
func UniversalLevel(index int) logic.Level { return logic.Level(2*index + 1) }

// New returns a list of dependency sets over the given universals. At first the list has only the
// empty set.
func New(universals []logic.Var) *Sets {
	s := &Sets{Universals: universals, starts: []uint32{0}}
	s.Intern(nil)
	return s
}

// Intern returns the level that identifies a dependency set. It adds the set to the list if the set
// is new.
func (s *Sets) Intern(set Set) logic.Level {
	if len(s.chain) >= len(s.buckets) {
		s.growTable()
	}
	bucket := s.bucket(set)
	for entry := *bucket; entry != 0; entry = s.chain[entry-1] {
		if slices.Equal(s.at(int(entry-1)), set) {
			return logic.Level(2 * (entry - 1))
		}
	}
	index := len(s.chain)
	s.bounds = append(s.bounds, set...)
	s.starts = append(s.starts, uint32(len(s.bounds)))
	s.chain = append(s.chain, *bucket)
	*bucket = uint32(index + 1)
	return logic.Level(2 * index)
}

func (s *Sets) growTable() {
	s.buckets = make([]uint32, 4*len(s.buckets)+63)
	for i := range s.chain {
		bucket := s.bucket(s.at(i))
		s.chain[i] = *bucket
		*bucket = uint32(i + 1)
	}
}

// bucket returns the hash bucket of a set. Files tend to list similar sets in a row, so the hash
// gives them neighbouring buckets, which saves cache misses.
func (s *Sets) bucket(set Set) *uint32 {
	var hash uint32
	for i := 0; i < len(set); i += 2 {
		hash = hash*0x9e3779b1 + (set[i+1]-set[i])*0x85ebca6b + set[i]
	}
	return &s.buckets[hash%uint32(len(s.buckets))]
}

func (s *Sets) at(index int) Set {
	end := s.starts[index+1]
	return s.bounds[s.starts[index]:end:end]
}

// Of returns the dependency set of an existential level. For a universal level it returns the set
// that has only that universal.
func (s *Sets) Of(level logic.Level) Set {
	if level.Universal() {
		return Only(level)
	}
	return s.at(int(level / 2))
}

// Variable returns the universal variable that has the level u. In a DQBF, each universal has a
// level of its own.
func (s *Sets) Variable(u logic.Level) logic.Var { return s.Universals[u/2] }

// MayDependOn reports whether the function of a variable at one level may read a variable at the
// other level. An existential may depend on the universals in its dependency set, and on the
// existentials whose sets are subsets of its own. A universal depends only on itself.
func (s *Sets) MayDependOn(level, other logic.Level) bool {
	switch {
	case level == other:
		return true
	case level.Universal():
		return false
	case other.Universal():
		return s.at(int(level / 2)).Has(other)
	default:
		return s.at(int(level / 2)).Contains(s.at(int(other / 2)))
	}
}

// Rank returns a number by which levels can be sorted from outer to inner. If one level may depend
// on another, different level, the first level has the higher rank.
func (s *Sets) Rank(level logic.Level) int {
	if level.Universal() {
		return -1
	}
	return s.Of(level).Len()
}
