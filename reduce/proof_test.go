package reduce

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/check/qratcheck"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// Definitions move outward, the universals are expanded from the outermost that may be, and SAT does the rest.
func TestProofsFollowMovedDefinitionsAndOuterExpansions(t *testing.T) {
	trim, _ := exec.LookPath("qrat-trim")
	rounds := oracle.Rounds(600)
	moved := 0
	outer := 0
	for seed := range uint64(rounds) {
		var text bytes.Buffer
		in := generate.Random(seed, 14)
		writer := proof.NewWriter(&text, false)
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{Needs: evidence.Proof, Proof: writer}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		propagator := &qbcp.Propagator{F: f, Unit: f.Tally}
		propagator.Propagate()
		NewGates(propagator).Run()
		moved += int(min(f.Tally.VariablesMoved, 1))
		for universals := f.Universals(); len(universals) > 0 && !f.Decided(); universals = f.Universals() {
			slices.SortFunc(universals, func(a, b formula.Var) int { return int(f.Level(a.Pos())) - int(f.Level(b.Pos())) })
			at := slices.IndexFunc(universals, func(u formula.Var) bool { return NewExpander(propagator).Expand(u, math.MaxInt) })
			outer += min(int(f.Level(universals[len(universals)-1].Pos())-f.Level(universals[at].Pos())), 1)
		}
		if !f.Decided() {
			NewTrivial(propagator).Run()
		}
		_ = writer.Close(f.Truth())
		if shown, err := qratcheck.Check(oracle.Problem(in), bytes.NewReader(text.Bytes()), nil); shown != oracle.Truth(in) {
			t.Fatalf("seed %d: %v, %v\n%s\n%s", seed, shown, err, oracle.Text(in), &text)
		}
		if trim != "" && f.Truth() == qdimacs.False && plain(in) {
			in.Prefix = oracle.Prefix(in)
			files := []string{filepath.Join(t.TempDir(), "formula"), filepath.Join(t.TempDir(), "proof")}
			_ = os.WriteFile(files[0], []byte(oracle.Text(in)), 0o600)
			_ = os.WriteFile(files[1], text.Bytes(), 0o600)
			if said, _ := exec.CommandContext(t.Context(), trim, files...).Output(); bytes.Contains(said, []byte("NOT VERIFIED")) {
				t.Fatalf("seed %d: %s\n%s\n%s", seed, said, oracle.Text(in), &text)
			}
		}
	}
	if min(moved, outer) < rounds/50 {
		t.Errorf("in %d rounds, %d had a move and %d expansions were not innermost", rounds, moved, outer)
	}
}

// plain reports whether no clause is a tautology, which qrat-trim could not delete.
func plain(f *qdimacs.Formula) bool {
	for clause := range f.Matrix.All() {
		if slices.ContainsFunc(clause, func(l qdimacs.Lit) bool { return slices.Contains(clause, -l) }) {
			return false
		}
	}
	return true
}
