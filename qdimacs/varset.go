package qdimacs

import (
	"maps"
	"math/bits"
	"slices"
)

// varSet is a set of variables. It is a bit set if the variables' numbers are dense enough, and
// a map otherwise, so that one large number does not cost much memory.
type varSet struct {
	largest Var
	words   []uint64
	sparse  map[Var]bool
}

const wordBits = 64

// newVarSet returns an empty set of variables. `largest` bounds the variables' numbers, and `count`
// estimates how many variables will be added.
func newVarSet(largest Var, count int) *varSet {
	if int(largest)/wordBits > count+1024 {
		return &varSet{sparse: map[Var]bool{}}
	}
	return &varSet{largest: largest, words: make([]uint64, int(largest)/wordBits+1)}
}

func (s *varSet) clone() *varSet {
	return &varSet{largest: s.largest, words: slices.Clone(s.words), sparse: maps.Clone(s.sparse)}
}

func (s *varSet) add(v Var) {
	if s.sparse != nil {
		s.sparse[v] = true
		return
	}
	s.words[uint32(v)/wordBits] |= 1 << (uint32(v) % wordBits)
}

// addAll adds the variables of a matrix.
func (s *varSet) addAll(m *Matrix) {
	for clause := range m.All() {
		for _, l := range clause {
			// Testing first is faster than always setting the bit. Most variables are already in
			// the set, and repeated writes to one machine word would have to wait for each other.
			if !s.has(l.Var()) {
				s.add(l.Var())
			}
		}
	}
}

func (s *varSet) has(v Var) bool {
	if s.sparse != nil {
		return s.sparse[v]
	}
	return s.words[uint32(v)/wordBits]>>(uint32(v)%wordBits)&1 != 0
}

// lacks reports whether v is not in the set. Unlike `has`, it also accepts a number outside the
// range for which the set was created.
func (s *varSet) lacks(v Var) bool {
	outOfRange := v < 0 || s.sparse == nil && v > s.largest
	return outOfRange || !s.has(v)
}

// appendMembers appends those variables of `vars` that are in the set to `to`, and returns the
// extended slice.
func (s *varSet) appendMembers(to, vars []Var) []Var {
	for _, v := range vars {
		if s.has(v) {
			to = append(to, v)
		}
	}
	return to
}

// full reports whether the set contains every variable from 1 to s.largest.
func (s *varSet) full() bool {
	members := 0
	for _, word := range s.words {
		members += bits.OnesCount64(word)
	}
	return s.sparse == nil && members == int(s.largest)
}

// without returns the members of s that are not in `other`, in ascending order. Both sets must have
// been created with the same arguments.
func (s *varSet) without(other *varSet) (vars []Var) {
	for i, word := range s.words {
		for word &^= other.words[i]; word != 0; word &= word - 1 {
			vars = append(vars, Var(i*wordBits+bits.TrailingZeros64(word)))
		}
	}
	for v := range s.sparse {
		if !other.sparse[v] {
			vars = append(vars, v)
		}
	}
	slices.Sort(vars)
	return vars
}
