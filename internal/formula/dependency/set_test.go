package dependency

import (
	"math/bits"
	"slices"
	"testing"

	"qprep/internal/base/logic"
)

func ofBits(word uint) (s Set) {
	for i := range 8 {
		if word>>i&1 == 1 {
			s = Union(Only(logic.Level(2*i+1)), s)
		}
	}
	return s
}

func TestSetsAgreeWithBits(t *testing.T) {
	for a := range uint(256) {
		for b := range uint(256) {
			s := ofBits(a)
			other := ofBits(b)
			among := uint(0)
			kept := slices.Collect(other.All())
			for i, u := range kept {
				if s.Has(u) {
					among |= 1 << i
				}
			}
			if !slices.Equal(s.And(other), ofBits(a&b)) || !slices.Equal(s.Without(other), ofBits(a&^b)) || !slices.Equal(Union(s, other), ofBits(a|b)) ||
				!slices.Equal(s.Among(kept), ofBits(among)) || bits.OnesCount(among) != bits.OnesCount(a&b) ||
				s.Contains(other) != (b&^a == 0) || s.Len() != bits.OnesCount(a) || s.IsFirst() != (a&(a+1) == 0) {
				t.Fatalf("%08b and %08b", a, b)
			}
		}
	}
}
