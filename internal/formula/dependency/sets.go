// Package dependency holds the prefix of a DQBF: interned sets of universal variables.
//
// A level then names a set, and is no longer a depth. The even level 2i stands for the existentials that depend on
// set i, and level 0 for those that depend on nothing. The odd level 2i+1 stands for universal number i alone.
package dependency

import (
	"encoding/binary"

	"qprep/internal/logic"
)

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
	s.Intern(nil)
	return s
}

// Intern returns the level of a set.
func (s *Sets) Intern(set Set) logic.Level {
	var key []byte
	for _, word := range set {
		key = binary.LittleEndian.AppendUint32(key, word)
	}
	level, known := s.levels[string(key)]
	if !known {
		level = logic.Level(2 * len(s.sets))
		s.sets, s.levels[string(key)] = append(s.sets, set), level
	}
	return level
}

// Of returns the set of an existential level, or that of the universal alone.
func (s *Sets) Of(level logic.Level) Set {
	if level.Universal() {
		return Only(level)
	}
	return s.sets[level/2]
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
		return s.sets[level/2].Has(other)
	}
	return s.sets[level/2].Contains(s.sets[other/2])
}

// Rank orders levels so that each comes after all others that it sees.
func (s *Sets) Rank(level logic.Level) int {
	if level.Universal() {
		return -1
	}
	return s.Of(level).Len()
}
