package search

import (
	"slices"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// stageWatcher notes whether a cube with the gate of a stage implies a move, and forgets constraints early.
type stageWatcher struct {
	*encoding
	fired *bool
}

func (w stageWatcher) Check(next game.Var) *Loss {
	w.nextReduction = min(w.nextReduction, w.conflicts+20)
	for _, l := range w.trail {
		if reason := w.origins[l.Var()].reason; reason != noReason {
			*w.fired = *w.fired || slices.ContainsFunc(w.stages, func(s stage) bool {
				return s.gate != game.NoLit && slices.Contains(w.database.lits(reason), s.gate.Not())
			})
		}
	}
	return w.encoding.Check(next)
}

func checkStages(t *testing.T, rounds, variables int, decide func(*qdimacs.Formula) qdimacs.Truth) {
	t.Helper()
	firedOn := map[qdimacs.Truth]int{}
	for seed := range uint64(rounds) {
		in := generate.Game(seed, variables)
		meter := work.NewMeter(t.Context())
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, meter)
		if err != nil {
			t.Fatal(err)
		}
		if f.Decided() {
			continue
		}
		e := NewOnCircuit(gate.Recovery{OneSided: seed%2 == 0}.Recover(f).Circuit, meter, false)
		fired := false
		got := e.Run(stageWatcher{e.encoding, &fired}).Truth
		if want := decide(in); got != want {
			t.Fatalf("seed %d: %v, want %v\n%s", seed, got, want, oracle.Text(in))
		}
		if fired {
			firedOn[got]++
		}
	}
	if min(firedOn[qdimacs.True], firedOn[qdimacs.False]) < rounds/20 {
		t.Errorf("too few searches had cubes with stages: %v", firedOn)
	}
}

func TestCubesWithStagesAgreeWithTheOracle(t *testing.T) {
	checkStages(t, oracle.Rounds(2000), 22, oracle.Truth)
}

func TestCubesWithStagesAgreeWithDepQBF(t *testing.T) {
	depqbf := oracle.Tool(t, "depqbf")
	checkStages(t, oracle.Rounds(200), 70, func(f *qdimacs.Formula) qdimacs.Truth {
		truth, _ := oracle.Ask(t.Context(), f, depqbf)
		return truth
	})
}

func TestConjunctsThatFoldToAConstant(t *testing.T) {
	g := circuit.NewGraph()
	x := g.Variable(0)
	u := g.Variable(1)
	never := g.Gate([]circuit.Lit{x, x.Not()})
	for output, want := range map[circuit.Lit]qdimacs.Truth{
		g.Gate([]circuit.Lit{never, u}):                                             qdimacs.False,
		g.Gate([]circuit.Lit{never.Not(), g.Gate([]circuit.Lit{u, u.Not()}).Not()}): qdimacs.True,
		never.Not(): qdimacs.True,
	} {
		c := circuit.Circuit{Graph: g, Output: output}
		if got := NewOnCircuit(c, work.NewMeter(t.Context()), false).Solve().Truth; got != want {
			t.Errorf("output %d: %v, want %v", output, got, want)
		}
	}
}
