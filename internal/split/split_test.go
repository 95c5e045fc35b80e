package split_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"qprep/internal/core/plain"
	"qprep/internal/split"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
	"qprep/solve"
	"slices"
	"strings"
	"testing"
)

// answer solves a part with the product's engines, whose own tests hold them against the oracle.
func answer(t *testing.T, path string) {
	t.Helper()
	text, _ := os.ReadFile(path)
	f, err := plain.Read(bytes.NewReader(text), qdimacs.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var result *solve.Result
	switch options := (solve.Options{Threads: 1}); {
	case f.Circuit != nil:
		result, err = solve.SolveCircuit(t.Context(), f.Circuit, options)
	case f.DQBF != nil:
		result, err = solve.SolveDQBF(t.Context(), f.DQBF, options)
	default:
		result, err = solve.Solve(t.Context(), f.Clauses, options)
	}
	var out bytes.Buffer
	if err != nil || qdimacs.WriteAnswer(&out, result.Answer) != nil || os.WriteFile(path+split.AnswerSuffix, out.Bytes(), 0o600) != nil {
		t.Fatal(err)
	}
}

// splitAndJoin answers open parts in a random order, and returns the joined answer and how many that took.
func splitAndJoin(t *testing.T, f plain.Formula, random *rand.Rand) (qdimacs.Answer, int) {
	t.Helper()
	only := slices.DeleteFunc(preprocess.Techniques(), func(preprocess.Technique) bool { return random.IntN(12) > 0 })
	options := split.Options{Parts: 1 + random.IntN(12), Preprocess: preprocess.Options{Only: only, Renumber: random.IntN(2) == 0, ToCircuit: random.IntN(4) == 0}}
	dir := t.TempDir()
	tree, err := split.Split(t.Context(), f, options)
	if err != nil {
		t.Fatal(err)
	}
	if parts, err := tree.Write(dir); err != nil || parts > options.Parts {
		t.Fatalf("%d parts of %d: %v", parts, options.Parts, err)
	}
	for answered := 0; ; answered++ {
		joined, err := split.Join(t.Context(), dir)
		if err != nil || joined.Unmoved != "" || (len(joined.Open) > 0) != (joined.Answer.Truth == qdimacs.Unknown) {
			t.Fatalf("%+v, %v", joined, err)
		}
		if len(joined.Open) == 0 {
			return joined.Answer, answered
		}
		answer(t, joined.Open[random.IntN(len(joined.Open))])
	}
}

func TestRandomSplitsAgreeWithTheOracle(t *testing.T) {
	several := 0
	for seed := range uint64(oracle.Rounds(300)) {
		random, f, c, d := rand.New(rand.NewPCG(seed, 2)), generate.Random(seed, 18), generate.Circuit(seed, 9), generate.DQBF(seed)
		if seed%3 == 0 {
			f = generate.Dense(seed, 18)
		}
		got, answered := splitAndJoin(t, plain.Formula{Clauses: f}, random)
		if err := oracle.CheckAssignment(f, got, oracle.Truth); err != nil || got.Truth != oracle.Truth(f) {
			t.Fatalf("seed %d: %+v, %v\n%s", seed, got, err, oracle.Text(f))
		}
		several += min(answered/2, 1)
		got, _ = splitAndJoin(t, plain.Formula{Circuit: c}, random)
		if err := oracle.CheckCircuitAnswer(c, got); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.CircuitText(c))
		}
		got, _ = splitAndJoin(t, plain.OfDQBF(d), random)
		if got.Truth != oracle.DQBFTruth(d) || got.Truth != oracle.DQBFTruth(d, got.Assignment...) {
			t.Fatalf("seed %d: %+v\n%s", seed, got, oracle.DQBFText(d))
		}
	}
	if several < 20 {
		t.Errorf("only %d formulas needed several answers", several)
	}
}

func TestVersionOneOpens(t *testing.T) {
	joined, err := split.Join(t.Context(), "testdata/version1")
	if err != nil || fmt.Sprint(joined.Answer.Truth, joined.Answer.Assignment) != "true [1 -2 3]" {
		t.Errorf("%+v, %v", joined, err)
	}
}

func FuzzManifest(f *testing.F) {
	text, _ := os.ReadFile("testdata/version1/manifest.json")
	f.Add(text)
	dir := f.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/version1")); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if err := os.WriteFile(filepath.Join(dir, "manifest.json"), text, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := split.Join(t.Context(), dir); err != nil && !strings.Contains(err.Error(), dir) {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
