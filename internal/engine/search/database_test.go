package search

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
)

// forgetful reduces the database after every few conflicts.
type forgetful struct {
	*onClauses
	forgotten *int
}

func (f forgetful) Check(next game.Var) *Loss {
	f.nextReduction = min(f.nextReduction, f.conflicts+3)
	*f.forgotten = max(*f.forgotten, f.conflicts-len(f.learnt))
	return f.onClauses.Check(next)
}

func TestForgettingConstraintsKeepsTheVerdict(t *testing.T) {
	fired := 0
	for seed := range uint64(oracle.Rounds(60)) {
		in := generate.Dense(seed, 22)
		meter := work.NewMeter(t.Context())
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, meter)
		if err != nil {
			t.Fatal(err)
		}
		if f.Decided() {
			continue
		}
		c := newOnClauses(game.New(f), meter)
		forgotten := 0
		got := c.Run(forgetful{c, &forgotten}).Truth
		if want := oracle.Truth(in); got != want {
			t.Fatalf("seed %d: %v, want %v\n%s", seed, got, want, oracle.Text(in))
		}
		fired += min(forgotten, 1)
	}
	if fired < oracle.Rounds(60)/3 {
		t.Errorf("constraints were forgotten on only %d formulas", fired)
	}
}
