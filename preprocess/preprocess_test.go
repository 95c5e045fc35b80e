package preprocess_test

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

func TestInvalidFormulasAndOptionsAreErrors(t *testing.T) {
	twice := &qdimacs.Formula{Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{1}},
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{1}},
	}}
	// With 2, the prefix is as long as one that binds every variable once.
	for twice.Variables = range qdimacs.Var(4) {
		if _, err := preprocess.Run(t.Context(), twice, preprocess.Options{}); err == nil {
			t.Errorf("a variable in two blocks was accepted among %d", twice.Variables)
		}
	}
	for _, options := range []preprocess.Options{{Effort: "max"}, {Skip: []preprocess.Technique{"bce"}}} {
		if _, err := preprocess.Run(t.Context(), &qdimacs.Formula{}, options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}

type closedFile struct{}

func (closedFile) Write([]byte) (int, error) { return 0, os.ErrClosed }

func TestAProofThatCannotBeWrittenIsAnError(t *testing.T) {
	_, err := preprocess.Run(t.Context(), generate.Equality(3), preprocess.Options{Proof: closedFile{}})
	if !errors.Is(err, os.ErrClosed) {
		t.Errorf("got %v", err)
	}
}

func TestGrowthThatDoesNotPayIsUndoneEverywhere(t *testing.T) {
	// Each expansion doubles the long clause, and nothing else is allowed to help.
	in := generate.Equality(20)
	var proof bytes.Buffer
	largest := 0
	result, err := preprocess.Run(t.Context(), in, preprocess.Options{
		Only: []preprocess.Technique{"expand", "subsume"}, Proof: &proof, Map: true,
		Progress: func(p preprocess.Progress) { largest = max(largest, p.Clauses) },
	})
	if err != nil {
		t.Fatal(err)
	}
	after := result.Stats.After
	expanded := int(result.Stats.Techniques["expand"].VariablesRemoved)
	if largest <= after.Clauses || expanded != result.Stats.Before.Universals-after.Universals {
		t.Errorf("grew to %d clauses, ended with %+v after %d expansions", largest, after, expanded)
	}
	_, err = qratcheck.Options{}.Check(oracle.Problem(in), &proof, oracle.Problem(result.Formula))
	if err != nil {
		t.Error(err)
	}
}

func TestOuterUniversalsAreExpandedUnderAMapOnlyToShowTruth(t *testing.T) {
	const equal = "a 1 0\ne 2 0\n1 -2 0\n-1 2 0\n"
	for text, want := range map[string]qdimacs.Truth{
		"p cnf 2 2\n" + equal:             qdimacs.True,
		"p cnf 2 3\n" + equal + "1 2 0\n": qdimacs.Unknown,
	} {
		in, err := qdimacs.Read(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		options := only("expand", "unit")
		options.Map = true
		result, err := preprocess.Run(t.Context(), in, options)
		if err != nil || result.Stats.Status != want {
			t.Errorf("%s: %v, want %v: %v", text, result.Stats.Status, want, err)
		}
	}
}

func TestTheResultOfAFixpointStaysAsItIs(t *testing.T) {
	options := only("unit", "pure", "fl-abs", "fl-sat", "qbce", "subsume", "strengthen")
	fixpoints := 0
	for seed := range uint64(1500) {
		first, err := preprocess.Run(t.Context(), generate.Random(seed, 30), options)
		if err != nil || first.Stats.Stopped == preprocess.StopBudget {
			t.Fatalf("seed %d: %v, %v", seed, first.Stats.Stopped, err)
		}
		if first.Stats.Stopped == preprocess.StopFixpoint {
			fixpoints++
			second, err := preprocess.Run(t.Context(), first.Formula, options)
			must(t, err)
			if second.Stats.After != first.Stats.After {
				t.Fatalf("seed %d: %+v became %+v\n%s",
					seed, first.Stats.After, second.Stats.After, oracle.Text(first.Formula))
			}
		}
	}
	if fixpoints < 50 {
		t.Errorf("only %d runs ended undecided", fixpoints)
	}
}

func BenchmarkTechniques(b *testing.B) {
	f := generate.Large(generate.FrequentLiteral, 20000)
	for _, name := range preprocess.Techniques() {
		b.Run(string(name), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := preprocess.Run(b.Context(), f, only(name)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkShapes(b *testing.B) {
	for _, shape := range generate.Shapes() {
		b.Run(string(shape), func(b *testing.B) {
			f := generate.Large(shape, 200000)
			b.ReportAllocs()
			for b.Loop() {
				_, err := preprocess.Run(b.Context(), f, preprocess.Options{Effort: preprocess.Fast})
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestAResultThatWasAddedToIsWrittenWhole(t *testing.T) {
	in := &qdimacs.Formula{}
	in.Matrix.Add(1, 2)
	in.Matrix.Add(-1, 3)
	result, err := preprocess.Run(t.Context(), in, preprocess.Options{Only: []preprocess.Technique{"unit"}})
	if err != nil {
		t.Fatal(err)
	}
	written := func(want string) {
		t.Helper()
		var got bytes.Buffer
		if err := qdimacs.Write(&got, result.Formula); err != nil || got.String() != want {
			t.Errorf("got %q, %v; want %q", &got, err, want)
		}
	}
	result.Formula.Prefix = []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{7, 2}}}
	written("p cnf 3 2\ne 1 3 2 0\n1 2 0\n-1 3 0\n")
	result.Formula.Matrix.Add(5, -7)
	written("p cnf 7 3\ne 1 3 5 7 2 0\n1 2 0\n-1 3 0\n5 -7 0\n")
}
