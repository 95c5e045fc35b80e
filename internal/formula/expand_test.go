package formula

import (
	"bytes"
	"context"
	"slices"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/check/qratcheck"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

const chainLength = 2000

// chain returns ∀u ∃x1…xn (u ∨ x1)(¬x1 ∨ x2)…(¬xn ∨ ¬u), where every existential depends on u.
func chain() *qdimacs.Formula {
	const u = 1
	in := &qdimacs.Formula{}
	existentials := qdimacs.Block{Quantifier: qdimacs.Exists}
	previous := qdimacs.Lit(-u)
	for x := qdimacs.Lit(2); x < 2+chainLength; x++ {
		existentials.Vars = append(existentials.Vars, x.Var())
		in.Matrix.Add(-previous, x)
		previous = x
	}
	in.Matrix.Add(-previous, -u)
	in.Prefix = []qdimacs.Block{{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{u}}, existentials}
	return in
}

// expandChain loads the chain and expands its universal. It reports whether Expand did so.
func expandChain(ctx context.Context, t *testing.T, config Config) (*Formula, bool) {
	t.Helper()
	f, _, err := Load(problem.OfClauses(chain()), config, work.NewMeter(ctx))
	if err != nil {
		t.Fatal(err)
	}
	var dependents []Var
	for v := range Var(chainLength) {
		dependents = append(dependents, v+1)
	}
	expanded := f.Expand(0, dependents, slices.Collect(f.Clauses()), nil)
	requireInvariants(t, f)
	return f, expanded
}

func TestWritingAProofCountsAsWork(t *testing.T) {
	var text bytes.Buffer
	config := Config{Needs: evidence.Proof, Proof: proof.NewWriter(&text, false)}
	withProof, _ := expandChain(t.Context(), t, config)
	if err := config.Proof.Close(qdimacs.Unknown); err != nil {
		t.Fatal(err)
	}
	plain, _ := expandChain(t.Context(), t, Config{})
	numbers := len(bytes.Fields(text.Bytes()))
	if extra := withProof.Meter.Used() - plain.Meter.Used(); numbers == 0 || int(extra) < numbers {
		t.Errorf("writing %d numbers took %d ticks", numbers, extra)
	}
}

func TestAStopDuringTheProofOfAnExpansionLeavesAValidProof(t *testing.T) {
	abandoned := 0
	for expanded := false; !expanded; {
		var text bytes.Buffer
		config := Config{Needs: evidence.Proof | evidence.Move, Proof: proof.NewWriter(&text, false)}
		var f *Formula
		// Each attempt is stopped a little later than the one before.
		f, expanded = expandChain(oracle.Impatient(t.Context(), 3*abandoned), t, config)
		if !expanded {
			abandoned++
		}
		if f.Occurs(0) == expanded {
			t.Fatalf("Expand returned %v, and the universal occurs: %v", expanded, f.Occurs(0))
		}
		out := f.Export(false)
		if err := config.Proof.Close(qdimacs.Unknown); err != nil {
			t.Fatal(err)
		}
		if _, err := (qratcheck.Options{}).Check(oracle.Problem(chain()), &text, out.Problem); err != nil {
			t.Fatalf("after %d abandoned attempts: %v", abandoned, err)
		}
	}
	if abandoned < 2 {
		t.Errorf("only %d attempts were abandoned", abandoned)
	}
}
