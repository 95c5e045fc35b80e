package qdimacs_test

import (
	"io"
	"strings"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// rewritten writes f and reads it back, which must give no warning and no change.
func rewritten(t *testing.T, f *qdimacs.Formula) *qdimacs.Formula {
	t.Helper()
	var text strings.Builder
	if err := qdimacs.Write(&text, f); err != nil {
		t.Fatal(err)
	}
	options := qdimacs.ReadOptions{Warn: func(w qdimacs.Warning) { t.Error(w) }}
	out, err := options.Read(strings.NewReader(text.String()))
	if err != nil || oracle.Text(out) != text.String() {
		t.Fatalf("%v in\n%s", err, text.String())
	}
	return out
}

func TestWriteGivesTheNarrowestForm(t *testing.T) {
	const wide = "9 -10 99 100 -999 1000 123456789 -2147483647 0/"
	for _, c := range []struct{ in, want string }{
		{
			"p cnf 99 1/e 50 0/a 2 60 0/a 3 0/e 4 0/a 70 0/e 5 0/1 2 3 4 5 0",
			"p cnf 5 1/e 1 0/a 2 3 0/e 4 5 0/1 2 3 4 5 0/",
		},
		{"e 1 0/a 2 0/1 2 0/-1 2 -2 0", "p cnf 1 1/e 1 0/1 0/"},
		{"a 1 0/e 2 0/a 3 0/1 2 3 -3 0/1 3 0", "p cnf 1 2/e 1 0/1 0/-1 0/"},
		{"e 7 0", "p cnf 1 1/e 1 0/1 0/"},
		{"7 0/0", "p cnf 1 2/e 1 0/1 0/-1 0/"},
		{wide, "p cnf 2147483647 1/e " + strings.ReplaceAll(wide, "-", "") + wide},
	} {
		text := oracle.Text(rewritten(t, oracle.Parse(t, c.in)))
		if got := strings.ReplaceAll(text, "\n", "/"); got != c.want {
			t.Errorf("%s: got %s, want %s", c.in, got, c.want)
		}
	}
}

func TestSolvedEmpty(t *testing.T) {
	for in, want := range map[string]string{"e 7 0": "p cnf 0 0\n", "7 0/0": "p cnf 0 1\n0\n"} {
		var got strings.Builder
		err := qdimacs.WriteOptions{SolvedEmpty: true}.Write(&got, oracle.Parse(t, in))
		if err != nil || got.String() != want {
			t.Errorf("%s: got %q, %v", in, got.String(), err)
		}
	}
}

func TestWriteKeepsTheTruthValue(t *testing.T) {
	for seed := range uint64(500) {
		if f := generate.Random(seed, 10); oracle.Truth(rewritten(t, f)) != oracle.Truth(f) {
			t.Fatalf("seed %d", seed)
		}
	}
}

func TestWriteRefusesWhatIsNoFormula(t *testing.T) {
	zero := &qdimacs.Formula{}
	zero.Matrix.Add(1, 0)
	for _, f := range []*qdimacs.Formula{
		zero,
		{Prefix: []qdimacs.Block{{Quantifier: 'x'}}},
		{Prefix: []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{-1}}}},
	} {
		if qdimacs.Write(io.Discard, f) == nil {
			t.Errorf("%v was written", f)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	f := generate.Large(generate.ManyBlocks, 200000)
	for b.Loop() {
		if err := qdimacs.Write(io.Discard, f); err != nil {
			b.Fatal(err)
		}
	}
}
