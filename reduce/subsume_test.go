package reduce

import (
	"slices"
	"testing"

	"qprep/internal/formula"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
)

// hasSubsumingPair reports whether one clause has all variables of another, and exactly the given
// number of them with the opposite sign.
func hasSubsumingPair(f *formula.Formula, oppositeSigns int) bool {
	for c := range f.Clauses() {
		for d := range f.Clauses() {
			same := 0
			opposite := 0
			for _, l := range f.Lits(c) {
				if slices.Contains(f.Lits(d), l) {
					same++
				} else if slices.Contains(f.Lits(d), l.Not()) {
					opposite++
				}
			}
			if c != d && opposite == oppositeSigns && same+opposite == f.Size(c) {
				return true
			}
		}
	}
	return false
}

func TestSubsumptionReachesItsFixedPoint(t *testing.T) { testFixedPoint(t, NewSubsumer, 0) }

func TestStrengtheningReachesItsFixedPoint(t *testing.T) { testFixedPoint(t, NewStrengthener, 1) }

func testFixedPoint(t *testing.T, start func(*qbcp.Propagator) *Subsumer, oppositeSigns int) {
	fired := 0
	for seed := range uint64(oracle.Rounds(1000)) {
		in := generate.Random(seed, 18)
		f := load(t, in)
		if f.Decided() {
			continue
		}
		if hasSubsumingPair(f, oppositeSigns) {
			fired++
		}
		subsumer := start(&qbcp.Propagator{F: f})
		// Small budgets make the technique resume many times.
		for done := false; !done && !f.Decided(); {
			f.Meter.Allow(500)
			done = subsumer.Run()
		}
		if !f.Decided() && hasSubsumingPair(f, oppositeSigns) {
			t.Fatalf("seed %d: no fixed point\n%s", seed, oracle.Text(in))
		}
		got := oracle.Truth(&f.Export(false).Formula)
		if got != oracle.Truth(in) {
			t.Fatalf("seed %d: the truth value became %v\n%s", seed, got, oracle.Text(in))
		}
	}
	if fired == 0 {
		t.Error("no formula had anything to simplify")
	}
}
