package schedule

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"qprep/internal/formula"
	"qprep/internal/generate"
	"qprep/internal/oracle"
	"qprep/internal/proof"
	"qprep/internal/qratcheck"
	"qprep/internal/work"
	"qprep/qdimacs"
)

var touringTechniques = []string{"subsume", "strengthen", "qbce", "ble", "ve"}

// loadScattered takes turns between one touring technique alone and a random set.
func loadScattered(t *testing.T, seed uint64, store formula.Config) (*qdimacs.Formula, *Run) {
	t.Helper()
	random, only := rand.New(rand.NewPCG(seed, 5)), []string{touringTechniques[seed/2%5]}
	for _, name := range append([]string{"unit", "pure", "equiv"}, touringTechniques...) {
		if seed%2 == 1 && random.IntN(2) == 0 {
			only = append(only, name)
		}
	}
	in, config := generate.Random(seed, 18), NewConfig(only, nil, "fast")
	config.Config, config.Cache = store, 1
	run, err := Load(t.Context(), in, config)
	if err != nil {
		t.Fatal(err)
	}
	return in, run
}

func TestToursKeepTheTruthValueAndProveIt(t *testing.T) {
	alone, together := map[string]int{}, map[string]int{}
	for seed := range uint64(oracle.Rounds(3000)) {
		var text bytes.Buffer
		writer := proof.NewWriter(&text)
		in, run := loadScattered(t, seed, formula.Config{Proof: writer})
		run.fund(run.steps, whole)
		run.tours()
		for _, a := range run.Accounts {
			if a.Effect != (formula.Effect{}) {
				[...]map[string]int{alone, together}[seed%2][a.Name]++
			}
		}
		out := qdimacs.WriteOptions{}.Narrow(run.F.Export(false).Formula)
		if got, want := oracle.Truth(out), oracle.Truth(in); got != want {
			t.Fatalf("seed %d: %v, want %v\n%s", seed, got, want, oracle.Text(in))
		}
		if err := writer.Close(f.Truth()); err != nil {
			t.Fatal(err)
		}
		if shown, err := qratcheck.Check(in, &text, out); err != nil || shown != run.F.Truth() {
			t.Fatalf("seed %d: the proof shows %v, %v\n%s", seed, shown, err, oracle.Text(in))
		}
	}
	for i, name := range touringTechniques {
		// The first two only come along with others.
		if (alone[name] == 0) != (i < 2) || together[name] == 0 {
			t.Errorf("%s fired in %d tours alone and %d with others", name, alone[name], together[name])
		}
	}
}

func TestToursHideNothingFromTheLaterPasses(t *testing.T) {
	rounds, complete := oracle.Rounds(3000), 0
	for seed := range uint64(rounds) {
		in, run := loadScattered(t, seed, formula.Config{})
		if run.Simplify(); !run.Complete || run.F.Decided() {
			continue
		}
		complete++
		run.F.TouchAll(^formula.Topic(0))
		for _, s := range run.steps {
			version := run.F.Version()
			if run.as(s.account, work.Unlimited, func() { s.runner.Run() }); run.F.Version() != version {
				t.Fatalf("seed %d: %s had more to find\n%s", seed, s.account.Name, oracle.Text(in))
			}
		}
	}
	if complete < rounds/4 {
		t.Errorf("only %d of %d runs reached a fixed point", complete, rounds)
	}
}
