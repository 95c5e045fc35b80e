// Package dependency holds the prefix of a DQBF: interned sets of universal variables.
//
// A level then names a set, and is no longer a depth. The even level 2i stands for the existentials that depend on
// set i, and level 0 for those that depend on nothing. The odd level 2i+1 stands for universal number i alone.
package dependency

import (
	"slices"

	"qprep/internal/base/logic"
)

// Sets is a growing list of distinct sets. A copy of it can be read while the original grows.
type Sets struct {
	// Universals has the variables, by their numbers here.
	Universals []logic.Var
	// bounds has the sets one after the other, and starts where each begins and where the last ends.
	bounds []uint32
	starts []uint32
	// buckets has, by hash, one more than the latest set, and earlier has the same by set for the one before it.
	buckets, earlier []uint32
}

// New returns the sets over some universals, with only the empty one so far.
func New(universals []logic.Var) *Sets {
	s := &Sets{Universals: universals, starts: []uint32{0}}
	s.Intern(nil)
	return s
}

// Intern returns the level of a set.
func (s *Sets) Intern(set Set) logic.Level {
	if len(s.earlier) >= len(s.buckets) {
		s.buckets = make([]uint32, 4*len(s.buckets)+63)
		for i := range s.earlier {
			bucket := s.bucket(s.at(i))
			s.earlier[i] = *bucket
			*bucket = uint32(i + 1)
		}
	}
	bucket := s.bucket(set)
	for next := *bucket; next != 0; next = s.earlier[next-1] {
		if slices.Equal(s.at(int(next-1)), set) {
			return logic.Level(2 * (next - 1))
		}
	}
	s.bounds = append(s.bounds, set...)
	s.earlier = append(s.earlier, *bucket)
	s.starts = append(s.starts, uint32(len(s.bounds)))
	*bucket = uint32(len(s.earlier))
	return logic.Level(2 * (*bucket - 1))
}

// bucket keeps similar sets close together, since files list them in that order.
func (s *Sets) bucket(set Set) *uint32 {
	var hash uint32
	for i := 0; i < len(set); i += 2 {
		hash = hash*0x9e3779b1 + (set[i+1]-set[i])*0x85ebca6b + set[i]
	}
	return &s.buckets[hash%uint32(len(s.buckets))]
}

func (s *Sets) at(i int) Set { return s.bounds[s.starts[i]:s.starts[i+1]:s.starts[i+1]] }

// Of returns the set of an existential level, or that of the universal alone.
func (s *Sets) Of(level logic.Level) Set {
	if level.Universal() {
		return Only(level)
	}
	return s.at(int(level / 2))
}

// Variable returns the universal of a level.
func (s *Sets) Variable(u logic.Level) logic.Var { return s.Universals[u/2] }

// Sees reports whether a function for a variable at one level may read one at another: a universal of its set, or
// an existential whose set is contained in it. A universal sees only itself.
func (s *Sets) Sees(level, other logic.Level) bool {
	switch {
	case level == other:
		return true
	case level.Universal():
		return false
	case other.Universal():
		return s.at(int(level / 2)).Has(other)
	}
	return s.at(int(level / 2)).Contains(s.at(int(other / 2)))
}

// Rank orders levels so that each comes after all others that it sees.
func (s *Sets) Rank(level logic.Level) int {
	if level.Universal() {
		return -1
	}
	return s.Of(level).Len()
}
