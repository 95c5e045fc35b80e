package qratcheck_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

const (
	copycat = "a 1 0/e 2 0/1 -2 0/-1 2 0"
	guess   = "e 1 0/a 2 0/e 3 0/1 2 3 0/1 2 -3 0/-1 -2 3 0/-1 -2 -3 0"
)

var cases = []struct {
	name, formula, proof, result string
	want                         qdimacs.Truth
	badLine                      int
}{
	{name: "refutation", formula: guess, proof: "1 2 0/u 2 1 0/-2 0/u -2 0", want: qdimacs.False},
	{name: "refutations may delete anything", formula: guess, proof: "1 2 0/d 1 2 3 0/d 1 2 -3 0/u 2 1 0/c x/-2 0/u -2 0", want: qdimacs.False},
	{name: "notes, and the conflict deleted", formula: "1 2 0/-1 0/-2 1 0", proof: "2 0 trivial clause/d 1 2 0 done/d -1 0 unit/d 2 0/d -2 1 0", want: qdimacs.False},
	{name: "a universal clause deleted", formula: "a 1 0/e 2 0/1 2 0/1 -2 0", proof: "1 0/d 1 0 reduction", want: qdimacs.False},
	{name: "blocked clauses", formula: copycat, proof: "d -2 1 0/d 2 -1 0", want: qdimacs.True},
	{name: "proofs of truth may add anything", formula: "1 2 0/-1 -2 0", proof: "1 0/d 1 2 0/d -2 -1 0/d 1 0", want: qdimacs.True},
	{name: "reduction by paths", formula: "a 1 0/e 2 3 0/1 2 0/-2 0/-1 3 0/-3 0", proof: "u 1 2 0/0", want: qdimacs.False},
	{name: "renumbered result", formula: "a 4 0/e 7 9 0/4 7 0/-4 -7 0/4 7 9 0", proof: "d 4 7 9 0", result: "a 1 0/e 2 0/-1 -2 0/2 1 0"},
	{name: "addition that does not follow", formula: copycat, proof: "1 -2 2 0/-2 0/u -1 0", badLine: 2},
	{name: "reduction across a dependency", formula: copycat, proof: "u 1 -2 0/u -1 2 0/0", badLine: 1},
	{name: "reduction of an existential", formula: copycat, proof: "u -2 1 0", badLine: 1},
	{name: "reduction of a tautology", formula: "a 1 0/1 -1 0", proof: "u 1 -1 0/u -1 0", badLine: 1},
	{name: "clash inner to the pivot", formula: "e 1 0/a 2 0/1 2 0/-1 -2 0", proof: "d 1 2 0/d -1 -2 0", badLine: 1},
	{name: "universal pivot", formula: "a 1 0/e 2 0/1 2 0/-2 0", proof: "d 1 2 0/d -2 0", badLine: 1},
	{name: "deleted unit is gone", formula: "1 0/-1 2 3 0/-1 2 -3 0/-1 -2 3 0/-1 -2 -3 0", proof: "d 1 0/d -1 2 3 0/d -1 2 -3 0/d -1 -2 3 0/d -1 -2 -3 0", badLine: 1},
	{name: "missing clause", formula: copycat, proof: "d 1 2 0", badLine: 1},
	{name: "empty clause from nowhere", formula: copycat, proof: "0", badLine: 1},
	{name: "cut-off line", formula: guess, proof: "1 2 0/u 2 1", badLine: 2},
	{name: "proof that stops early", formula: guess, proof: "1 2 0", badLine: 1},
	{name: "undecided needs its deletions", formula: "1 2 0/-1 2 0/1 -2 0/-1 -2 0", proof: "d 1 2 0", result: "-1 2 0/1 -2 0/-1 -2 0", badLine: 1},
}

func TestProofsByHand(t *testing.T) {
	for _, c := range cases {
		var result *qdimacs.Formula
		if c.result != "" {
			result = oracle.Parse(t, c.result)
		}
		got, err := qratcheck.Check(oracle.Problem(oracle.Parse(t, c.formula)), strings.NewReader(strings.ReplaceAll(c.proof, "/", "\n")), oracle.Problem(result))
		line := 0
		if located := (*qdimacs.Error)(nil); errors.As(err, &located) {
			line = located.Line
		}
		if got != c.want || line != c.badLine || (err != nil) != (line > 0) {
			t.Errorf("%s: %v, %v", c.name, got, err)
		}
	}
}

func TestAResultMustBeTheFormulaThatTheProofEndsWith(t *testing.T) {
	for _, result := range []string{
		"e 2 0/a 1 0/1 -2 0/-1 2 0", "e 1 2 0/1 -2 0/-1 2 0", "a 1 0/e 2 0/1 -2 0", "a 1 0/e 2 0/1 2 0/-1 2 0", copycat + "/2 0", copycat + "/0", "1 0",
	} {
		if _, err := qratcheck.Check(oracle.Problem(oracle.Parse(t, copycat)), strings.NewReader(""), oracle.Problem(oracle.Parse(t, result))); !errors.Is(err, qratcheck.ErrResult) {
			t.Errorf("%s: %v", result, err)
		}
	}
}

// sound fails the test if the checker accepts a claim that the oracle denies.
func sound(t *testing.T, f *qdimacs.Formula, proof string, result *qdimacs.Formula) (accepted bool) {
	t.Helper()
	shown, err := qratcheck.Check(oracle.Problem(f), strings.NewReader(proof), oracle.Problem(result))
	if err == nil && (shown == -oracle.Truth(f) || result != nil && oracle.Truth(result) != oracle.Truth(f)) {
		t.Fatalf("accepted as %v:\n%s\n%s", shown, oracle.Text(f), proof)
	}
	return err == nil
}

// altered returns f with one literal negated, and one clause left out or not.
func altered(f *qdimacs.Formula, random *rand.Rand) *qdimacs.Formula {
	clauses := slices.Collect(f.Matrix.All())
	out := &qdimacs.Formula{Prefix: f.Prefix}
	flip := random.IntN(len(clauses))
	drop := random.IntN(2 * len(clauses))
	for i, clause := range clauses {
		clause = slices.Clone(clause)
		if i == flip {
			clause[0] = -clause[0]
		}
		if i != drop {
			out.Matrix.Add(clause...)
		}
	}
	return out
}

func TestAlteredProofsAndFormulasNeverShowAFalsehood(t *testing.T) {
	rounds := oracle.Rounds(3000)
	rejected := 0
	for seed := range uint64(rounds) {
		f := generate.Random(seed, 10)
		random := rand.New(rand.NewPCG(seed, 9))
		var proof bytes.Buffer
		skip := slices.DeleteFunc(preprocess.Techniques(), func(preprocess.Technique) bool { return random.IntN(3) == 0 })
		result, err := preprocess.Run(t.Context(), f, preprocess.Options{Proof: &proof, Skip: skip})
		if err != nil {
			t.Fatal(err)
		}
		out := qdimacs.WriteOptions{}.Narrow(result.Formula)
		lines := slices.Collect(strings.Lines(proof.String() + "c\n"))
		at := random.IntN(len(lines))
		switch seed % 4 {
		case 0:
			f = altered(f, random)
		case 1:
			out = altered(out, random)
		case 2:
			lines = slices.Delete(lines, at, at+1)
		default:
			lines[at] = strings.Replace(lines[at], "-", "", 1)
		}
		if !sound(t, f, strings.Join(lines, ""), out) {
			rejected++
		}
	}
	if rejected < rounds/2 {
		t.Errorf("only %d of %d alterations were rejected", rejected, rounds)
	}
}

func FuzzCheck(f *testing.F) {
	for i, c := range cases {
		f.Add(uint8(i), strings.ReplaceAll(c.proof, "/", "\n"))
	}
	f.Fuzz(func(t *testing.T, index uint8, proof string) {
		sound(t, oracle.Parse(t, cases[int(index)%len(cases)].formula), proof, nil)
	})
}

// The formula is true, so no text may refute it.
func FuzzCheckDQRAT(f *testing.F) {
	f.Add("e 5 1 0\n5 -3 1 0\n-5 3 1 0\ne 5 -1 0\ne 4 1 0\nu 1 -3 0\nd 2 -4 0\n0\n")
	p, err := problem.Read(strings.NewReader("p cnf 4 4\na 1 2 0\nd 3 1 0\nd 4 2 0\n1 -3 0\n-1 3 0\n2 -4 0\n-2 4 0\n"), qdimacs.ReadOptions{}, nil)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, proof string) {
		if shown, _ := qratcheck.Check(p, strings.NewReader(proof), nil); shown == qdimacs.False {
			t.Fatalf("a true formula is refuted by\n%s", proof)
		}
	})
}
