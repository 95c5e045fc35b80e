package refutation_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/check/qratcheck"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/proof"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/refutation"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

const anyMemory = math.MaxInt64

// prove loads a formula, and ends its proof with the lines that finish returns. It returns the
// proof's text, or "" if loading decides the formula or finish returns nil.
func prove(
	t *testing.T, p *problem.Problem, truth qdimacs.Truth,
	finish func(*game.Game, *work.Meter) *refutation.ProofEnd,
) string {
	t.Helper()
	var text strings.Builder
	writer := proof.NewWriter(&text, p.IsDQBF())
	meter := work.NewMeter(t.Context())
	f, _, err := formula.Load(p, formula.Config{Proof: writer}, meter)
	if err != nil {
		t.Fatal(err)
	}
	if f.Decided() {
		return ""
	}
	ending := finish(game.New(f), meter)
	if ending == nil {
		return ""
	}
	ending.Write(writer, &f.Names)
	if err := writer.Close(truth); err != nil {
		t.Fatal(err)
	}
	if shown, err := (qratcheck.Options{}).Check(p, strings.NewReader(text.String()), nil); shown != truth {
		t.Fatalf("%v for\n%s\n%s", err, oracle.Text(&p.Formula), &text)
	}
	return text.String()
}

// allPlays returns every assignment of a game's universals.
func allPlays(g *game.Game, dqrat bool) refutation.Plays {
	universals := g.Universals()
	plays := refutation.Plays{DQRAT: dqrat}
	plays.On = func(x game.Var) []game.Var {
		return slices.DeleteFunc(slices.Clone(universals), func(u game.Var) bool { return u > x })
	}
	for bits := range 1 << len(universals) {
		play := make(game.Play, len(g.Levels))
		for i, u := range universals {
			play[u] = bits>>i&1 == 1
		}
		plays.Plays = append(plays.Plays, play)
	}
	return plays
}

func TestAllPlaysRefuteExactlyTheFalseFormulas(t *testing.T) {
	refuted := 0
	for seed := range uint64(oracle.Rounds(600)) {
		f := generate.Random(seed, 6)
		p := problem.OfClauses(f)
		text := prove(t, p, qdimacs.False, func(g *game.Game, m *work.Meter) *refutation.ProofEnd {
			ending := refutation.ByPlays(g, allPlays(g, false), m, anyMemory)
			if (ending != nil) != (oracle.Truth(f) == qdimacs.False) {
				t.Fatalf("seed %d: the formula is %v", seed, oracle.Truth(f))
			}
			return ending
		})
		if text != "" {
			refuted++
		}
	}
	if refuted == 0 {
		t.Error("no formula was refuted")
	}
}

func TestPlaysGiveADQRATProof(t *testing.T) {
	p := problem.OfDQBF(oracle.AsDQBF(generate.Equality(2)))
	text := prove(t, p, qdimacs.False, func(g *game.Game, m *work.Meter) *refutation.ProofEnd {
		return refutation.ByPlays(g, allPlays(g, true), m, anyMemory)
	})
	if !strings.Contains(text, "e ") {
		t.Errorf("the proof declares no instance:\n%s", text)
	}
}

// copyFirst returns the strategy in which each of the winner's variables has the value of the
// game's first variable, or the opposite value.
func copyFirst(g *game.Game, winner qdimacs.Truth, opposite bool) refutation.Strategy {
	s := refutation.Strategy{Graph: circuit.NewGraph()}
	for _, level := range g.Levels {
		if game.Winner(level) == winner {
			s.Functions = append(s.Functions, s.Functions[0].NotIf(opposite))
		} else {
			s.Functions = append(s.Functions, s.Graph.Variable(level))
		}
	}
	return s
}

func TestOnlyWinningHerbrandFunctionsGiveARefutation(t *testing.T) {
	p := problem.OfClauses(oracle.Parse(t, "e 1 0/a 2 0/e 3 0/1 2 3 0/-1 -2 3 0/-3 0"))
	for _, opposite := range []bool{false, true} {
		text := prove(t, p, qdimacs.False, func(g *game.Game, m *work.Meter) *refutation.ProofEnd {
			return refutation.ByHerbrand(g, copyFirst(g, qdimacs.False, opposite), m, anyMemory)
		})
		if (text == "") != opposite {
			t.Errorf("opposite is %v, and the proof is %q", opposite, text)
		}
	}
}

func TestOnlyWinningSkolemFunctionsGiveAProofOfTruth(t *testing.T) {
	p := problem.OfClauses(oracle.Parse(t, "a 1 0/e 2 0/1 -2 0/-1 2 0"))
	for _, opposite := range []bool{false, true} {
		text := prove(t, p, qdimacs.True, func(g *game.Game, m *work.Meter) *refutation.ProofEnd {
			return refutation.BySkolem(g, copyFirst(g, qdimacs.True, opposite), m, anyMemory)
		})
		if (text == "") != opposite {
			t.Errorf("opposite is %v, and the proof is %q", opposite, text)
		}
	}
}

func TestQRATTrimAcceptsAConstantFunctionUnderAUniversalInnermostBlock(t *testing.T) {
	trim := oracle.UnpackagedTool(t, "qrat-trim")
	const text = "p cnf 4 4\na 1 0\ne 2 3 0\na 4 0\n1 2 3 4 0\n1 2 -3 0\n1 -2 3 0\n1 -2 -3 0\n"
	p := problem.OfClauses(oracle.Parse(t, text))
	lines := prove(t, p, qdimacs.False, func(g *game.Game, m *work.Meter) *refutation.ProofEnd {
		s := refutation.Strategy{Graph: circuit.NewGraph()}
		s.Functions = []circuit.Lit{circuit.False, s.Graph.Variable(2), s.Graph.Variable(2)}
		return refutation.ByHerbrand(g, s, m, anyMemory)
	})
	formulaPath := filepath.Join(t.TempDir(), "formula")
	proofPath := filepath.Join(t.TempDir(), "proof")
	for path, content := range map[string]string{formulaPath: text, proofPath: lines} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	said, err := exec.CommandContext(t.Context(), trim, formulaPath, proofPath).CombinedOutput()
	if !strings.Contains(string(said), "s VERIFIED") {
		t.Errorf("%v: %s\n%s", err, said, lines)
	}
}
