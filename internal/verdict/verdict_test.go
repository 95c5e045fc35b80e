package verdict_test

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/engine/selection"
	"qprep/internal/fileio/aiger"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// decide loads a formula, and has the selection engine decide it unless loading has done so.
func decide(t *testing.T, in *qdimacs.Formula, needs evidence.Kinds) (*verdict.Input, *verdict.Verdict) {
	t.Helper()
	meter := work.NewMeter(t.Context())
	f, _, err := formula.Load(problem.OfClauses(in), formula.Config{Needs: needs}, meter)
	must(t, err)
	input := verdict.NewInput(f, answermap.Input{})
	if f.Decided() {
		return input, verdict.OfDecided(f)
	}
	g := game.New(f)
	return input, &verdict.Verdict{
		Subject: &verdict.Subject{Moment: f.Moment(), Clauses: g},
		Outcome: selection.New(g, meter, needs).Solve(),
		Engine:  "selection",
		Game:    g,
	}
}

func TestRandomAnswersHaveWinningMoves(t *testing.T) {
	moves := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(1000)) {
		in := generate.Random(seed, 12)
		input, v := decide(t, in, evidence.Move)
		answer, err := input.Answer(v)
		must(t, err)
		if err := oracle.CheckAssignment(in, answer, oracle.Truth); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(in))
		}
		if v.ByEngine() && len(answer.Assignment) > 0 {
			moves[answer.Truth]++
		}
	}
	if len(moves) < 2 {
		t.Errorf("the engine found moves for only one player: %v", moves)
	}
}

func TestRandomCertificatesWinEveryPlay(t *testing.T) {
	byEngine := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(600)) {
		in := generate.Random(seed, 10)
		input, v := decide(t, in, evidence.Skolem|evidence.Herbrand)
		if !v.Certify(work.NewMeter(t.Context()), math.MaxInt64) {
			t.Fatalf("seed %d: the certificate was not finished", seed)
		}
		var text bytes.Buffer
		must(t, input.Certificate(t.Context(), v).WriteText(&text))
		functions, err := aiger.ReadOptions{Hints: true}.Read(&text)
		must(t, err)
		if err := oracle.CheckFunctions(in, functions, oracle.Truth(in)); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(in))
		}
		if v.ByEngine() {
			byEngine[v.Truth]++
		}
	}
	if len(byEngine) < 2 {
		t.Errorf("the engine found functions for only one player: %v", byEngine)
	}
}

func TestAMissingMoveIsAnErrorOnlyIfTheOutermostPlayerWins(t *testing.T) {
	const (
		onlyTrueWins = "e 1 0/a 2 0/e 3 0/1 2 3 0/1 2 -3 0"
		noMoveWins   = onlyTrueWins + "/-1 -2 3 0/-1 -2 -3 0"
	)
	input, v := decide(t, oracle.Parse(t, onlyTrueWins), evidence.Move)
	answer, err := input.Answer(v)
	if err != nil || !slices.Equal(answer.Assignment, []qdimacs.Lit{1}) {
		t.Errorf("with the engine's move: %v, %v", answer, err)
	}
	v.Play = nil
	if answer, err = input.Answer(v); !errors.Is(err, verdict.ErrNoMove) {
		t.Errorf("without the engine's move: %v, %v", answer, err)
	}

	input, v = decide(t, oracle.Parse(t, noMoveWins), evidence.Move)
	v.Play = nil
	answer, err = input.Answer(v)
	if err != nil || answer.Truth != qdimacs.False || answer.Assignment != nil {
		t.Errorf("when the outermost player loses: %v, %v", answer, err)
	}
}
