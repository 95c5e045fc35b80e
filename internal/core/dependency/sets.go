// Package dependency holds the prefix of a DQBF: interned sets of universal variables.
//
// A level then names a set, and is no longer a depth. The even level 2i stands for the existentials that depend on
// set i, and level 0 for those that depend on nothing. The odd level 2i+1 stands for universal number i alone.
package dependency

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"qprep/internal/base/logic"
	"slices"
)

// Set has a bit for each universal.
type Set []uint64

// Has reports whether the set has the universal of a level.
func (s Set) Has(u logic.Level) bool { return s[u/2/64]>>(u/2%64)&1 == 1 }

// Add puts in the universal of a level.
func (s Set) Add(u logic.Level) { s[u/2/64] |= 1 << (u / 2 % 64) }

// Remove takes out the universal of a level.
func (s Set) Remove(u logic.Level) { s[u/2/64] &^= 1 << (u / 2 % 64) }

// Len returns the number of universals.
func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// And returns the intersection.
func (s Set) And(other Set) Set {
	s = slices.Clone(s)
	for i := range s {
		s[i] &= other[i]
	}
	return s
}

// All yields the levels of the universals, ascending.
func (s Set) All() iter.Seq[logic.Level] {
	return func(yield func(logic.Level) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(logic.Level(2*(64*i+bits.TrailingZeros64(word)) + 1)) {
					return
				}
			}
		}
	}
}

// Sets is a growing list of distinct sets. A copy of it can be read while the original grows.
type Sets struct {
	// Universals has the variables, by their numbers here.
	Universals []logic.Var
	sets       []Set
	levels     map[string]logic.Level
}

// New returns the sets over some universals, with only the empty one so far.
func New(universals []logic.Var) *Sets {
	s := &Sets{Universals: universals, levels: map[string]logic.Level{}}
	s.Intern(s.Empty())
	return s
}

// Empty returns a new empty set.
func (s *Sets) Empty() Set { return make(Set, (len(s.Universals)+63)/64) }

// Intern returns the level of a set, which must not be changed afterwards.
func (s *Sets) Intern(set Set) logic.Level {
	var key []byte
	for _, word := range set {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	level, known := s.levels[string(key)]
	if !known {
		level = logic.Level(2 * len(s.sets))
		s.sets, s.levels[string(key)] = append(s.sets, set), level
	}
	return level
}

// Of returns the set of an existential level.
func (s *Sets) Of(level logic.Level) Set { return s.sets[level/2] }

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
		return s.Of(level).Has(other)
	}
	wider := s.Of(level)
	for i, word := range s.Of(other) {
		if word&^wider[i] != 0 {
			return false
		}
	}
	return true
}

// Include adds to a set what it takes to see a level.
func (s *Sets) Include(set Set, level logic.Level) {
	if level.Universal() {
		set.Add(level)
		return
	}
	for i, word := range s.Of(level) {
		set[i] |= word
	}
}

// Rank orders levels so that each comes after all others that it sees.
func (s *Sets) Rank(level logic.Level) int {
	if level.Universal() {
		return -1
	}
	return s.Of(level).Len()
}
