package search

import (
	"slices"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// counting notes the cubes that leave a clause unsatisfied.
type counting struct {
	*onClauses
	short *int
}

func (c counting) Check(next game.Var) *Loss {
	loss := c.onClauses.Check(next)
	leftOut := func(lits []game.Lit) bool {
		return !slices.ContainsFunc(lits, func(l game.Lit) bool { return c.inCube[l] })
	}
	if loss != nil && slices.ContainsFunc(c.clauses, leftOut) {
		*c.short++
	}
	return loss
}

func TestCubesWithoutBlockedClauses(t *testing.T) {
	rounds := oracle.Rounds(6000)
	short := 0
	for seed := range uint64(rounds) {
		in := generate.Random(seed, 18)
		meter := work.NewMeter(t.Context())
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, meter)
		if err != nil {
			t.Fatal(err)
		}
		if f.Decided() {
			continue
		}
		g := game.New(f)
		outcome := NewOnClauses(g, meter).Solve()
		if want := oracle.Truth(in); outcome.Truth != want {
			t.Fatalf("seed %d: %v, want %v\n%s", seed, outcome.Truth, want, oracle.Text(in))
		}
		answer := qdimacs.Answer{Truth: outcome.Truth}
		if game.Winner(g.First()) == outcome.Truth {
			for _, v := range g.Blocks[g.First()] {
				l := g.Source[v].Pos().NotIf(!outcome.Play[v])
				answer.Assignment = append(answer.Assignment, f.Names.Of(l))
			}
		}
		// The game's first block is that of the cleaned formula.
		if err := oracle.CheckAssignment(&f.Export(false).Formula, answer, oracle.Truth); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(in))
		}
		c := newOnClauses(g, meter)
		c.Run(counting{c, &short})
	}
	if short < rounds/10 {
		t.Errorf("only %d cubes left out a clause", short)
	}
}

// Cubes that are learnt and used again need more conflicts than the oracle's formulas have.
func TestSearchOnClausesAgreesWithDepQBF(t *testing.T) {
	depqbf := oracle.Tool(t, "depqbf")
	for seed := range uint64(oracle.Rounds(400)) {
		in := generate.Random(seed, 90)
		meter := work.NewMeter(t.Context())
		if seed%8 == 0 {
			in = generate.Dense(seed, 30)
		}
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, meter)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := oracle.Ask(t.Context(), in, depqbf)
		if !f.Decided() && NewOnClauses(game.New(f), meter).Solve().Truth != want {
			t.Fatalf("seed %d: want %v\n%s", seed, want, oracle.Text(in))
		}
	}
}
