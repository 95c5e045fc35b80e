package preprocess_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// checkDQBF simplifies a DQBF, and checks the truth value and the reconstructed move with the oracle.
func checkDQBF(t *testing.T, seed int, options preprocess.Options) *preprocess.Result {
	t.Helper()
	d := generate.DQBF(uint64(seed))
	options.Map = true
	result, err := preprocess.RunDQBF(t.Context(), d, options)
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	out := result.DQBF
	if out == nil {
		out = oracle.AsDQBF(result.Formula)
	} else {
		var text bytes.Buffer
		must(t, qdimacs.WriteOptions{}.WriteDQBF(&text, out))
		if _, out, err = (qdimacs.ReadOptions{}).ReadAny(&text); err != nil || options.ToQBF {
			t.Fatalf("seed %d: a DQBF was written: %v", seed, err)
		}
	}
	answer := qdimacs.Answer{Truth: oracle.DQBFTruth(out)}
	if answer.Truth != oracle.DQBFTruth(d) {
		t.Fatalf("seed %d, %v: now %v\n%s\n%s",
			seed, options.Only, answer.Truth, oracle.DQBFText(d), oracle.DQBFText(out))
	}
	for _, e := range out.Existentials {
		for i := 0; i < len(e.Vars) && len(e.On) == 0 && answer.Truth == qdimacs.True; i++ {
			l := qdimacs.Lit(e.Vars[i])
			if oracle.DQBFTruth(out, append(slices.Clip(answer.Assignment), l)...) == qdimacs.False {
				l = -l
			}
			answer.Assignment = append(answer.Assignment, l)
		}
	}
	extended, err := result.Map.Extend(answer)
	if err != nil || oracle.DQBFTruth(d, extended.Assignment...) != answer.Truth {
		t.Fatalf("seed %d, %v: %v does not win: %v\n%s",
			seed, options.Only, extended.Assignment, err, oracle.DQBFText(d))
	}
	return result
}

func TestRandomDQBFUnderEachTechnique(t *testing.T) {
	for _, technique := range schedule.Table() {
		if technique.CircuitsOnly || technique.LinearOnly {
			continue
		}
		t.Run(string(technique.Name), func(t *testing.T) {
			t.Parallel()
			name := technique.Name
			fired := 0
			for seed := range oracle.Rounds(600) {
				if hasFired(checkDQBF(t, seed, only(name)).Stats.Techniques[name]) {
					fired++
				}
			}
			if fired < 3 {
				t.Errorf("it fired on only %d formulas", fired)
			}
		})
	}
}

func TestRandomDQBFUnderCombinations(t *testing.T) {
	t.Parallel()
	rounds := oracle.Rounds(1500)
	trues := 0
	onlyAsQBF := 0
	for seed := range rounds {
		random := rand.New(rand.NewPCG(uint64(seed), 8))
		checkDQBF(t, seed, preprocess.Options{
			Only:      oneIn(2+seed%5, preprocess.Techniques(), random),
			ToQBF:     seed%4 == 0,
			Renumber:  seed%3 == 0,
			KeepOuter: seed%7 == 0,
		})
		if d := generate.DQBF(uint64(seed)); oracle.DQBFTruth(d) == qdimacs.True {
			trues++
		} else if oracle.Truth(d.Relaxed()) == qdimacs.True {
			onlyAsQBF++
		}
	}
	if trues < rounds/4 || onlyAsQBF < rounds/20 {
		t.Errorf("of %d formulas %d are true, and %d only as QBF", rounds, trues, onlyAsQBF)
	}
}

// Each of these false formulas turns true if a technique drops a condition that the random formulas
// do not reach. Variable 3 depends only on the universal 1, variable 4 only on 2, and variable 5 on
// both. The clause with 99 keeps both universals in the prefix.
func TestDQBFConditions(t *testing.T) {
	var padding, units string
	for v := 6; v < 80; v++ {
		padding = padding + fmt.Sprint(" ", v)
		units = units + fmt.Sprintf("/-%d 0", v)
	}
	for _, c := range []struct {
		technique          preprocess.Technique
		condition, clauses string
	}{
		{
			"qbce", "the pivot depends on the clash of two long clauses",
			"3 2 5" + padding + " 0/-3 -2 5" + padding + " 0/-5 0" + units,
		},
		{
			"equiv", "equal variables keep only their common dependencies",
			"3 -4 0/-3 4 0/3 -1 5 0/3 -1 -5 0/-3 1 5 0/-3 1 -5 0",
		},
		{"equiv", "whichever of them stays", "3 -4 0/-3 4 0/4 -2 5 0/4 -2 -5 0/-4 2 5 0/-4 2 -5 0"},
	} {
		text := "p cnf 0 0/a 1 2 0/d 3 1 0/d 4 2 0/d 5 1 2 0/d 99 1 2 0/1 2 99 0/" + c.clauses
		_, d, err := qdimacs.ReadOptions{}.ReadAny(strings.NewReader(strings.ReplaceAll(text, "/", "\n")))
		if err != nil || oracle.DQBFTruth(d) != qdimacs.False {
			t.Fatalf("%s: the formula is not false: %v", c.condition, err)
		}
		result, err := preprocess.RunDQBF(t.Context(), d, only(c.technique))
		if err != nil {
			t.Fatal(err)
		}
		d = result.DQBF
		if d == nil {
			d = oracle.AsDQBF(result.Formula)
		}
		if oracle.DQBFTruth(d) != qdimacs.False {
			t.Errorf("%s, %s: the formula became true", c.technique, c.condition)
		}
	}
}

func TestRandomDQBFProofsAreAccepted(t *testing.T) {
	t.Parallel()
	rounds := oracle.Rounds(1500)
	shown := map[qdimacs.Truth]int{}
	for seed := range rounds {
		var proof bytes.Buffer
		random := rand.New(rand.NewPCG(uint64(seed), 9))
		d := generate.DQBF(uint64(seed))
		chosen := oneIn(1+seed%8, preprocess.Techniques(), random)
		result := checkDQBF(t, seed, preprocess.Options{Only: chosen, Proof: &proof, Renumber: seed%3 == 0})
		out := oracle.Problem(result.Formula)
		if result.DQBF != nil {
			out = problem.OfDQBF(result.DQBF)
		}
		truth, err := qratcheck.Options{}.Check(problem.OfDQBF(d), &proof, out)
		shown[truth]++
		if err != nil || truth != result.Stats.Status {
			t.Fatalf("seed %d, %v: the proof shows %v: %v\n%s", seed, chosen, truth, err, oracle.DQBFText(d))
		}
	}
	if min(shown[qdimacs.True], shown[qdimacs.False], shown[qdimacs.Unknown]) < rounds/20 {
		t.Errorf("the proofs show %v", shown)
	}
}
