package dependency

import (
	"math/bits"
	"slices"
	"testing"

	"qprep/internal/base/logic"
)

// ofBits returns the set that has universal i if bit i of the word is set.
func ofBits(word uint) (s Set) {
	for i := range 8 {
		if word>>i&1 == 1 {
			s = Union(Only(UniversalLevel(i)), s)
		}
	}
	return s
}

// extractBits gathers the bits of the word that the mask selects.
func extractBits(word, mask uint) (gathered uint) {
	for i := 7; i >= 0; i-- {
		if mask>>i&1 == 1 {
			gathered = gathered<<1 | word>>i&1
		}
	}
	return gathered
}

func TestQueriesAgreeWithBits(t *testing.T) {
	for word := range uint(256) {
		s := ofBits(word)
		if s.Len() != bits.OnesCount(word) || s.IsFirst() != (word&(word+1) == 0) {
			t.Fatalf("%08b has the length %d, and IsFirst is %v", word, s.Len(), s.IsFirst())
		}
		for i := range 8 {
			if s.Has(UniversalLevel(i)) != (word>>i&1 == 1) {
				t.Fatalf("%08b is wrong about universal %d", word, i)
			}
		}
	}
}

func TestOperationsAgreeWithBits(t *testing.T) {
	for a := range uint(256) {
		for b := range uint(256) {
			require := func(operation string, got Set, want uint) {
				if !slices.Equal(got, ofBits(want)) {
					t.Fatalf("%s of %08b and %08b is %v, want %08b", operation, a, b, got, want)
				}
			}
			s := ofBits(a)
			other := ofBits(b)
			require("And", s.And(other), a&b)
			require("Without", s.Without(other), a&^b)
			require("Union", Union(s, other), a|b)
			require("Among", s.Among(slices.Collect(other.All())), extractBits(a, b))
			if s.Contains(other) != (b&^a == 0) {
				t.Fatalf("Contains is wrong for %08b and %08b", a, b)
			}
		}
	}
}

func TestEqualSetsGetTheSameLevel(t *testing.T) {
	sets := New(nil)
	for range 2 {
		for word := range uint(256) {
			level := sets.Intern(ofBits(word))
			if level != logic.Level(2*word) || !slices.Equal(sets.Of(level), ofBits(word)) {
				t.Fatalf("%08b got the level %d of the set %v", word, level, sets.Of(level))
			}
		}
	}
}
