package schedule_test

import (
	"testing"

	"qprep/internal/formula"
	"qprep/internal/generate"
	"qprep/internal/oracle"
	"qprep/internal/schedule"
	"qprep/internal/work"
)

func TestScatteredFormulasKeepTheirTruthValue(t *testing.T) {
	const playable = 60 // variables
	rounds, scattered := oracle.Rounds(2000), 0
	for seed := range uint64(rounds) {
		in, config := generate.Random(seed, 18), schedule.NewConfig(nil, []string{"trivial"}, [...]string{"fast", "default"}[seed%2])
		config.Cache = 1
		run, err := schedule.Load(t.Context(), in, config)
		if err != nil {
			t.Fatal(err)
		}
		wasScattered := run.F.Scattered()
		run.Simplify()
		out := run.F.Export(true).Formula
		if out.MaxVar() > playable {
			continue
		}
		if got, want := oracle.Truth(out), oracle.Truth(in); got != want {
			t.Fatalf("seed %d: %v, want %v\n%s", seed, got, want, oracle.Text(in))
		}
		if wasScattered {
			scattered++
		}
	}
	if scattered < rounds/2 {
		t.Errorf("only %d of %d formulas were scattered", scattered, rounds)
	}
}

func TestOnlyALargeFormulaWithoutOrderIsScattered(t *testing.T) {
	for _, c := range []struct {
		shape           generate.Shape
		layout          generate.Layout
		clauses         int
		scattered, wide bool
	}{
		{generate.ManyBlocks, generate.Shuffled, 200_000, true, true},
		{generate.ManyBlocks, generate.Uniform, 200_000, true, true},
		{generate.ManyBlocks, generate.Shuffled, 10_000, false, false},
		{generate.ManyBlocks, generate.Near, 200_000, false, false},
		{generate.Chains, generate.Uniform, 300_000, false, true},
		{generate.Chains, generate.Near, 300_000, false, false},
	} {
		f, _, err := formula.Load(c.layout.Large(c.shape, c.clauses), formula.Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		if f.Scattered() != c.scattered || f.Wide() != c.wide {
			t.Errorf("%+v: scattered %t, wide %t", c, f.Scattered(), f.Wide())
		}
	}
}
