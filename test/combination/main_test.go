// Package combination tests qprep's features in random combinations, in the manner of CaDiCaL's
// Mobical. A case is a small formula, a command or a sequence of library calls, and a random subset
// of the flags or options. Package referee judges all that comes out, except that QRAT proofs and
// the certificates of non-prenex circuits go to `qprep check`. Rapid shrinks a failing case.
//
// The flags, option fields, methods, techniques and engines are taken from qprep's own tables.
// A new switch or a new flag with a fixed set of values is drawn without an edit here. For any other
// new flag, field, method or command, a test fails until it has a rule or an exemption.
//
// The tests are seeded. RAPID_CHECKS sets the number of cases of each test, and RAPID_SEED the seed;
// the seed 0 asks for a random one. The command line needs files, so a long run is faster on a tmpfs:
//
//	TMPDIR=/dev/shm RAPID_CHECKS=100000 RAPID_SEED=0 go test -tags qprepcheck ./test/combination
//
// A panic in one of qprep's own goroutines ends the process. RAPID_LOG=1 then shows the last case.
package combination

import (
	"context"
	"flag"
	"fmt"
	"os"
	"testing"
	"time"

	"pgregory.net/rapid"

	"qprep/preprocess"
	"qprep/solve"
)

const (
	defaultCases = 2500
	// casesForCoverage is the number of cases from which a test demands that each feature has fired.
	casesForCoverage = 2000
	// patience turns an endless run into an undecided one, which fails its case.
	patience = 2 * time.Minute
)

func TestMain(m *testing.M) {
	defaults := []struct{ flag, variable, value string }{
		{flag: "rapid.checks", variable: "RAPID_CHECKS", value: fmt.Sprint(defaultCases)},
		{flag: "rapid.seed", variable: "RAPID_SEED", value: "1"},
		{flag: "rapid.steps", variable: "RAPID_STEPS", value: "16"},
		{flag: "rapid.nofailfile", variable: "RAPID_NOFAILFILE", value: "true"},
	}
	for _, d := range defaults {
		if os.Getenv(d.variable) != "" {
			continue
		}
		if err := flag.Set(d.flag, d.value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// tally counts how often each feature has fired, such as "decided by search".
type tally map[string]int

// explore runs a property on random cases. Unless the cases are few, each expected feature must fire.
func explore(t *testing.T, expected []string, property func(context.Context, *rapid.T, tally)) {
	t.Helper()
	t.Parallel()
	seen := tally{}
	rapid.Check(t, func(t *rapid.T) {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		seen["cases"]++
		property(ctx, t, seen)
	})
	t.Log(seen)
	for _, feature := range expected {
		if seen["cases"] >= casesForCoverage && seen[feature] == 0 {
			t.Errorf("none of %d cases had: %s", seen["cases"], feature)
		}
	}
}

// must fails the case if there is an error.
func must(t *rapid.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// decidedByEachEngine lists the features which say that each engine has found a verdict.
func decidedByEachEngine() []string {
	var features []string
	for _, engine := range solve.Engines() {
		if engine != solve.Auto {
			features = append(features, "decided by "+string(engine))
		}
	}
	return features
}

var allTechniques = preprocess.Techniques()

// techniques draws a list of technique names. A short list for --only lets a formula survive.
func (d dice) techniques() []preprocess.Technique {
	chosen := []preprocess.Technique{}
	for range pick(d, 0, 1, 1, 2, 3, 4, 6, 12, 24) {
		chosen = append(chosen, pick(d, allTechniques...))
	}
	return chosen
}

func (d dice) effort() preprocess.Effort {
	named := pick(d, preprocess.Default, preprocess.Fast, preprocess.Thorough, preprocess.Unlimited)
	return pick(d, named, named, "0.01", "3")
}

// engine draws an engine. Relaxation can decide only a false DQBF, so it is favoured for a DQBF.
// Likewise Guessing is favoured where a player can win by copying.
func (d dice) engine(in input) solve.Engine {
	if in.DQBF && d.oneIn(2) {
		return solve.Relaxation
	}
	if in.hasEquations && d.oneIn(2) {
		return pick(d, solve.Guessing, solve.Guessing, solve.Negation)
	}
	return pick(d, solve.Engines()...)
}
