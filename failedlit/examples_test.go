package failedlit_test

import (
	"bytes"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// The formulas of Lonsing and Biere's examples.
const (
	example1 = "a 1 0/e 2 0/1 -2 0/-1 2 0"
	example2 = "a 1 0/e 2 3 0/a 4 0/e 5 0/1 2 0/-1 3 0/3 -5 0/1 2 -3 0/-2 4 5 0"
	example3 = "e 1 2 0/a 3 0/e 4 5 0/3 5 0/-2 4 0/-1 4 0/1 2 -5 0"
	example4 = "a 1 0/e 2 0/a 3 0/e 4 0/1 2 0/2 3 4 0/2 3 -4 0"
	example5 = "a 1 0/e 2 3 4 5 0/2 -5 0/-2 5 0/1 2 0/-1 3 0/-3 4 0/-3 -4 0"
	example8 = "e 1 0/a 2 0/e 3 0/1 2 3 0/1 2 -3 0/1 -2 3 0/1 -2 -3 0"
)

var methods = []preprocess.Technique{"fl-abs", "fl-qres", "fl-sat"}

// run simplifies a formula twice, without and with a proof. The proof must be accepted.
func run(t *testing.T, text string, only ...preprocess.Technique) (plain, proved preprocess.Stats) {
	t.Helper()
	f := oracle.Parse(t, text)
	var proof bytes.Buffer
	first, err := preprocess.Run(t.Context(), f, preprocess.Options{Only: only})
	if err != nil || oracle.Truth(first.Formula) != oracle.Truth(f) {
		t.Fatalf("%v changed the truth value of %s: %v", only, text, err)
	}
	second, err := preprocess.Run(t.Context(), f, preprocess.Options{Only: only, Proof: &proof})
	if err == nil {
		_, err = qratcheck.Options{}.Check(oracle.Problem(f), &proof, oracle.Problem(second.Formula))
	}
	if err != nil {
		t.Fatalf("%v on %s: %v", only, text, err)
	}
	return first.Stats, second.Stats
}

func TestEachMethodFindsAUnitThatTheOthersMiss(t *testing.T) {
	for _, c := range []struct {
		examples string
		formula  string
		found    preprocess.Fixed
	}{
		{"2, 6 and 10", example2, preprocess.Fixed{Literal: 3, By: "fl-abs"}},
		{"3, 7 and 9", example3, preprocess.Fixed{Literal: 4, By: "fl-qres"}},
		{"8 and 11", example8, preprocess.Fixed{Literal: 1, By: "fl-sat"}},
	} {
		for _, method := range methods {
			plain, proved := run(t, c.formula, "unit", method)
			for _, stats := range []preprocess.Stats{plain, proved} {
				var want preprocess.Technique
				if method == c.found.By {
					want = method
				}
				if fixerOf(stats, c.found.Literal) != want {
					t.Errorf("examples %s: %s fixed %v", c.examples, method, stats.Fixed)
				}
			}
		}
	}
}

func TestExample1ASpuriousConflictFixesNothing(t *testing.T) {
	for _, method := range methods {
		stats, _ := run(t, example1, "unit", "pure", method)
		if len(stats.Fixed) > 0 || stats.Techniques[method].Probes == 0 {
			t.Errorf("%s: %+v", method, stats)
		}
	}
}

func TestExample4TheTrailIsOnlyAHeuristic(t *testing.T) {
	if stats, _ := run(t, example4, "unit", "fl-qres"); len(stats.Fixed) > 0 {
		t.Errorf("fixed %v", stats.Fixed)
	}
}

func TestExample5ResolutionReachesTheEmptyClause(t *testing.T) {
	stats, _ := run(t, example5, "pure", "fl-qres")
	if stats.Status != qdimacs.False || stats.Techniques["fl-qres"].Probes == 0 {
		t.Errorf("%+v", stats)
	}
}

func TestProbesUsePureLiteralsOnlyIfAskedTo(t *testing.T) {
	// Under the probe 1, the universal 2 becomes pure. Making it false leads to a conflict.
	const text = "e 1 0/a 2 0/e 3 4 5 0/1 -2 3 0/1 -2 -3 4 0/-1 2 3 5 0/" +
		"-1 2 -5 0/-1 2 -3 5 0/-1 2 -4 0/-1 2 4 -3 0/1 -4 5 0"
	without, _ := run(t, text, "fl-abs")
	with, _ := run(t, text, "pure", "fl-abs")
	if fixerOf(without, -1) != "" || fixerOf(with, -1) != "fl-abs" {
		t.Errorf("without pure: %v, with: %v", without.Fixed, with.Fixed)
	}
}

func TestAFailedUniversalMeansFalse(t *testing.T) {
	for _, method := range methods {
		stats, _ := run(t, "a 1 0/e 2 3 0/1 2 0/1 3 0/1 -2 -3 0/-1 2 3 0", method)
		if stats.Status != qdimacs.False {
			t.Errorf("%s: %v", method, stats.Status)
		}
	}
}

// fixerOf returns the technique that fixed a literal, or "" if the literal was not fixed.
func fixerOf(stats preprocess.Stats, l qdimacs.Lit) preprocess.Technique {
	for _, fixed := range stats.Fixed {
		if fixed.Literal == l {
			return fixed.By
		}
	}
	return ""
}
