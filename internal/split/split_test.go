package split_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/split"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// answer solves a part with qprep's engines, which their own tests compare with the oracle. It stores
// the answer with a stamp, as `qprep answer` does, or without one, as any other program would.
func answer(t *testing.T, path string, asWorker bool) {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	p, err := problem.Read(bytes.NewReader(text), qdimacs.ReadOptions{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	result, err := driver.Solve(t.Context(), p, driver.Options{Options: schedule.Options{Threads: 1}})
	must(t, err)
	part, err := split.OpenPart(path)
	must(t, err)
	var out bytes.Buffer
	must(t, qdimacs.WriteAnswer(&out, result.Answer))
	if matters, _, err := part.Status(); !matters || err != nil {
		t.Fatalf("the open part %s does not matter: %v", path, err)
	}
	if asWorker {
		must(t, part.Store(out.Bytes()))
	} else {
		must(t, os.WriteFile(path+split.AnswerSuffix, out.Bytes(), 0o600))
	}
}

func join(t *testing.T, dir string) (*split.Joined, error) {
	folder, err := split.Open(dir)
	if err != nil {
		return nil, err
	}
	return folder.Join(t.Context())
}

// splitAndJoin answers open parts in a random order, and returns the joined answer and how many that took.
func splitAndJoin(t *testing.T, f *problem.Problem, random *rand.Rand) (qdimacs.Answer, int) {
	t.Helper()
	only := []preprocess.Technique{}
	for _, technique := range preprocess.Techniques() {
		if random.IntN(12) == 0 {
			only = append(only, technique)
		}
	}
	most := 1 + random.IntN(12)
	dir := t.TempDir()
	options := schedule.Options{Only: only, Renumber: random.IntN(2) == 0, ToCircuit: random.IntN(4) == 0}
	cut, _, err := driver.Split(t.Context(), f, most, driver.Options{Options: options}, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	if parts, err := split.Write(dir, cut, split.Origin{}); err != nil || parts > most {
		t.Fatalf("%d parts of %d: %v", parts, most, err)
	}
	for answered := 0; ; answered++ {
		joined, err := join(t, dir)
		must(t, err)
		undecided := joined.Answer.Truth == qdimacs.Unknown
		if joined.WithoutMove != "" || (len(joined.Open) > 0) != undecided {
			t.Fatalf("%+v", joined)
		}
		if len(joined.Open) == 0 {
			return joined.Answer, answered
		}
		answer(t, joined.Open[random.IntN(len(joined.Open))], random.IntN(2) == 0)
	}
}

func TestRandomSplitsAgreeWithTheOracle(t *testing.T) {
	oracle.Slow(t)
	several := 0
	for seed := range uint64(oracle.Rounds(300)) {
		random := rand.New(rand.NewPCG(seed, 2))
		f := generate.Random(seed, 18)
		c := generate.Circuit(seed, 9)
		d := generate.DQBF(seed)
		if seed%3 == 0 {
			f = generate.Dense(seed, 18)
		}
		got, answered := splitAndJoin(t, problem.OfClauses(f), random)
		if err := oracle.CheckAssignment(f, got, oracle.Truth); err != nil || got.Truth != oracle.Truth(f) {
			t.Fatalf("seed %d: %+v, %v\n%s", seed, got, err, oracle.Text(f))
		}
		several += min(answered/2, 1)
		got, _ = splitAndJoin(t, problem.OfCircuit(c), random)
		if err := oracle.CheckCircuitAnswer(c, got); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.CircuitText(c))
		}
		got, _ = splitAndJoin(t, problem.OfDQBF(d), random)
		if got.Truth != oracle.DQBFTruth(d) || got.Truth != oracle.DQBFTruth(d, got.Assignment...) {
			t.Fatalf("seed %d: %+v\n%s", seed, got, oracle.DQBFText(d))
		}
	}
	if several < 20 {
		t.Errorf("only %d formulas needed several answers", several)
	}
}

// The folder of version 2 also has answers with the stamp of version 1.
func TestEveryVersionOpens(t *testing.T) {
	for _, dir := range []string{"testdata/version1", "testdata/version2"} {
		joined, err := join(t, dir)
		if err != nil || fmt.Sprint(joined.Answer.Truth, joined.Answer.Assignment) != "true [1 -2 3]" {
			t.Errorf("%s: %+v, %v", dir, joined, err)
		}
	}
}

func FuzzManifest(f *testing.F) {
	text, err := os.ReadFile("testdata/version1/manifest.json")
	must(f, err)
	f.Add(text)
	dir := f.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/version1")); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if err := os.WriteFile(filepath.Join(dir, "manifest.json"), text, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := join(t, dir); err != nil && !strings.Contains(err.Error(), dir) {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
