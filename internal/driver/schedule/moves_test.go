package schedule_test

import (
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// someTechniques returns one technique that the seed picks in turn, and a random few others.
// The search is left out, so that the techniques decide.
func someTechniques(seed uint64) []preprocess.Technique {
	all := preprocess.Techniques()
	all = all[:slices.Index(all, "search")]
	random := rand.New(rand.NewPCG(seed, 3))
	chosen := []preprocess.Technique{all[seed%uint64(len(all))]}
	density := random.IntN(4)
	for _, name := range all {
		if random.IntN(8) < density {
			chosen = append(chosen, name)
		}
	}
	return chosen
}

// allMoves returns every assignment of the variables.
func allMoves(vars []qdimacs.Var) [][]qdimacs.Lit {
	moves := [][]qdimacs.Lit{nil}
	for _, v := range vars {
		var longer [][]qdimacs.Lit
		for _, move := range moves {
			longer = append(longer, append(slices.Clone(move), qdimacs.Lit(v)))
			longer = append(longer, append(slices.Clone(move), -qdimacs.Lit(v)))
		}
		moves = longer
	}
	return moves
}

// requireKeptMoves simplifies a formula with a proof. It fails unless each assignment of the
// outermost block that wins in the output also wins in the input. It reports whether the
// techniques refuted the formula.
func requireKeptMoves(t *testing.T, in *qdimacs.Formula, only []preprocess.Technique) bool {
	t.Helper()
	options := preprocess.Options{Only: only, KeepOuter: true, Proof: io.Discard}
	result, err := preprocess.Run(t.Context(), in, options)
	if err != nil {
		t.Fatal(err)
	}
	outer := oracle.Prefix(in)[0]
	for _, move := range allMoves(outer.Vars) {
		before := oracle.Truth(oracle.Substitute(in, move...))
		after := oracle.Truth(oracle.Substitute(result.Formula, move...))
		mustAgree := outer.Quantifier == qdimacs.Exists || after == qdimacs.False
		if mustAgree && before != after {
			t.Fatalf("with %v, under %v the input is %v and the output %v:\n%s\n%s",
				only, move, before, after, oracle.Text(in), oracle.Text(result.Formula))
		}
	}
	return result.Stats.Status == qdimacs.False
}

func TestAFailedUniversalKeepsItsWholeMoveInARunWithAProof(t *testing.T) {
	// Only 1, ¬2 and 3 together win. The probe of 1 conflicts while 2 and 3 are unassigned.
	in := oracle.Parse(t, "a 1 2 3 0/e 4 5 0/-1 4 0/-4 5 0/-5 2 -3 0")
	if !requireKeptMoves(t, in, []preprocess.Technique{"fl-abs"}) {
		t.Error("the formula was not refuted")
	}
}

func TestRandomRunsWithAProofKeepTheWinningMoves(t *testing.T) {
	refutedUniversalMoves := 0
	for seed := range uint64(oracle.Rounds(4000)) {
		in := generate.Random(seed, 10)
		outer := oracle.Prefix(in)[0]
		if len(outer.Vars) > 5 {
			continue
		}
		if requireKeptMoves(t, in, someTechniques(seed)) && outer.Quantifier == qdimacs.ForAll {
			refutedUniversalMoves++
		}
	}
	if refutedUniversalMoves == 0 {
		t.Error("no formula with a universal outermost block was refuted")
	}
}

func TestRandomRunsWithAProofMapEveryWinningMoveBack(t *testing.T) {
	checked := 0
	for seed := range uint64(oracle.Rounds(4000)) {
		in := generate.Random(seed, 10)
		options := preprocess.Options{Only: someTechniques(seed), Map: true, Proof: io.Discard}
		result, err := preprocess.Run(t.Context(), in, options)
		if err != nil {
			t.Fatal(err)
		}
		truth := oracle.Truth(in)
		var movers []qdimacs.Var
		prefix := oracle.Prefix(result.Formula)
		if len(prefix) > 0 && prefix[0].Quantifier == truth.Winner() {
			movers = prefix[0].Vars
		}
		if len(movers) > 5 || oracle.Prefix(in)[0].Quantifier != truth.Winner() {
			continue
		}
		for _, move := range allMoves(movers) {
			if oracle.Truth(oracle.Substitute(result.Formula, move...)) != truth {
				continue
			}
			answer, err := result.Map.Extend(qdimacs.Answer{Truth: truth, Assignment: move})
			if err == nil {
				err = oracle.CheckAssignment(in, answer, oracle.Truth)
			}
			if err != nil {
				t.Fatalf("seed %d, move %v: %v\n%s", seed, move, err, oracle.Text(in))
			}
			checked++
		}
	}
	if checked == 0 {
		t.Error("no move was mapped back")
	}
}
