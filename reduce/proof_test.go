package reduce

import (
	"bytes"
	"cmp"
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

// provedRun is the outcome of decideWithProof.
type provedRun struct {
	truth qdimacs.Truth
	proof []byte
	// moved is true if a definition moved outward, and expandedOuter is true if a universal was
	// expanded that was not in the innermost universal block.
	moved         bool
	expandedOuter bool
}

// decideWithProof moves definitions outward, expands the universals as far outside as is allowed,
// and leaves the rest to the SAT solver.
func decideWithProof(t *testing.T, in *qdimacs.Formula) (run provedRun) {
	t.Helper()
	var text bytes.Buffer
	config := formula.Config{Needs: evidence.Proof, Proof: proof.NewWriter(&text, false)}
	f, _, err := formula.Load(problem.OfClauses(in), config, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	propagator := &qbcp.Propagator{F: f, Unit: f.Tally}
	propagator.Propagate()
	NewGates(propagator).Run()
	run.moved = f.Tally.VariablesMoved > 0
	byLevel := func(a, b formula.Var) int { return cmp.Compare(f.Level(a.Pos()), f.Level(b.Pos())) }
	expand := func(u formula.Var) bool { return NewExpander(propagator).Expand(u, math.MaxInt) }
	for !f.Decided() && len(f.Universals()) > 0 {
		universals := f.Universals()
		slices.SortFunc(universals, byLevel)
		expanded := universals[slices.IndexFunc(universals, expand)]
		if byLevel(expanded, universals[len(universals)-1]) < 0 {
			run.expandedOuter = true
		}
	}
	if !f.Decided() {
		NewTrivial(propagator).Run()
	}
	run.truth = f.Truth()
	if err := config.Proof.Close(run.truth); err != nil {
		t.Fatal(err)
	}
	run.proof = text.Bytes()
	return run
}

func TestProofsFollowMovedDefinitionsAndOuterExpansions(t *testing.T) {
	rounds := oracle.Rounds(600)
	moved := 0
	expandedOuter := 0
	for seed := range uint64(rounds) {
		in := generate.Random(seed, 14)
		run := decideWithProof(t, in)
		shown, err := qratcheck.Options{}.Check(oracle.Problem(in), bytes.NewReader(run.proof), nil)
		if err != nil || shown != oracle.Truth(in) {
			t.Fatalf("seed %d: %v, %v\n%s\n%s", seed, shown, err, oracle.Text(in), run.proof)
		}
		if run.moved {
			moved++
		}
		if run.expandedOuter {
			expandedOuter++
		}
	}
	if min(moved, expandedOuter) < rounds/50 {
		t.Errorf("of %d runs, %d moved a definition and %d expanded an outer universal",
			rounds, moved, expandedOuter)
	}
}

func TestQRATTrimVerifiesMovedDefinitionsAndOuterExpansions(t *testing.T) {
	trim := oracle.UnpackagedTool(t, "qrat-trim")
	formulaPath := filepath.Join(t.TempDir(), "formula")
	proofPath := filepath.Join(t.TempDir(), "proof")
	verified := 0
	for seed := range uint64(oracle.Rounds(600)) {
		in := generate.Random(seed, 14)
		run := decideWithProof(t, in)
		// qrat-trim cannot delete a tautology, and needs every variable to be quantified.
		if run.truth != qdimacs.False || hasTautology(in) {
			continue
		}
		in.Prefix = oracle.Prefix(in)
		if err := os.WriteFile(formulaPath, []byte(oracle.Text(in)), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(proofPath, run.proof, 0o600); err != nil {
			t.Fatal(err)
		}
		said, err := exec.CommandContext(t.Context(), trim, formulaPath, proofPath).Output()
		if !bytes.Contains(said, []byte("s VERIFIED")) {
			t.Errorf("seed %d: %v, %s\n%s\n%s", seed, err, said, oracle.Text(in), run.proof)
		}
		verified++
	}
	if verified == 0 {
		t.Error("no refutation was checked")
	}
}

func hasTautology(f *qdimacs.Formula) bool {
	for clause := range f.Matrix.All() {
		if slices.ContainsFunc(clause, func(l qdimacs.Lit) bool { return slices.Contains(clause, -l) }) {
			return true
		}
	}
	return false
}
