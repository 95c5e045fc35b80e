package formula

import (
	"slices"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/qdimacs"
)

func TestCompactionKeepsEveryOccurrence(t *testing.T) {
	var inputs []*qdimacs.Formula
	for _, shape := range generate.Shapes() {
		inputs = append(inputs, generate.Large(shape, 5000))
	}
	for seed := range uint64(200) {
		inputs = append(inputs, generate.Random(seed, 18))
	}
	for _, in := range inputs {
		f := load(t, in)
		requireInvariants(t, f)
		for i, c := range slices.Collect(f.Clauses()) {
			lits := f.Lits(c)
			switch {
			case i%3 == 0:
				f.Remove(c)
			case i%3 == 1 && !f.Universal(lits[0]):
				f.Strengthen(c, lits[:len(lits)/2+1])
			}
		}
		requireInvariants(t, f)
		f.compact()
		requireInvariants(t, f)
	}
}
