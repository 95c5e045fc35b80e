package combination

import (
	"go/build"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"qprep/test/combination/referee"
)

func TestRefereeImportsNothingOfQprep(t *testing.T) {
	p, err := build.ImportDir("referee", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range p.Imports {
		if strings.HasPrefix(path, "qprep") {
			t.Errorf("the referee imports %s", path)
		}
	}
}

// The referee has three ways to decide a QBF. Unused variables make it search with unit propagation,
// and the mark as a DQBF makes it search for Skolem functions.
func TestRefereeAgreesWithItself(t *testing.T) {
	inputs := drawn(func(d dice) input { return d.input(admitted{}) }).Filter(func(in input) bool {
		return !in.DQBF && !in.HasQuantifierGates() && len(in.Owned(true)) <= maxDQBFUniversals
	})
	rapid.Check(t, func(t *rapid.T) {
		in := inputs.Draw(t, "input")
		padded, err := referee.Read(in.text)
		must(t, err)
		for range 12 {
			padded.Declare(false, padded.Largest()+1)
		}
		asDQBF := *in.Formula
		asDQBF.DQBF = true
		truths := []bool{padded.Truth(), asDQBF.Truth()}
		if slices.Contains(truths, !in.Truth()) {
			t.Fatalf("the game gives %t, and the searches give %v for\n%s", in.Truth(), truths, in.text)
		}
	})
}
