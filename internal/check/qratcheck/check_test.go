package qratcheck_test

import (
	"bytes"
	"errors"
	"io"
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

// lines returns a reader of a text in which a slash stands for a line end.
func lines(text string) io.Reader { return strings.NewReader(strings.ReplaceAll(text, "/", "\n")) }

// lineOf returns the line that an error names. It returns 0 for nil, and -1 if there is no line.
func lineOf(err error) int {
	var located *qdimacs.Error
	switch {
	case err == nil:
		return 0
	case errors.As(err, &located):
		return located.Line
	}
	return -1
}

func parse(tb testing.TB, text string) *problem.Problem {
	tb.Helper()
	if text == "" {
		return nil
	}
	return problem.OfClauses(oracle.Parse(tb, text))
}

var cases = []struct {
	name, formula, proof, result string
	want                         qdimacs.Truth
	badLine                      int
}{
	{name: "refutation", formula: guess, proof: "1 2 0/u 2 1 0/-2 0/u -2 0", want: qdimacs.False},
	{
		name:    "refutations may delete anything",
		formula: guess,
		proof:   "1 2 0/d 1 2 3 0/d 1 2 -3 0/u 2 1 0/c x/-2 0/u -2 0",
		want:    qdimacs.False,
	},
	{
		name:    "notes, and the conflict deleted",
		formula: "1 2 0/-1 0/-2 1 0",
		proof:   "2 0 trivial clause/d 1 2 0 done/d -1 0 unit/d 2 0/d -2 1 0",
		want:    qdimacs.False,
	},
	{
		name:    "a universal clause deleted",
		formula: "a 1 0/e 2 0/1 2 0/1 -2 0",
		proof:   "1 0/d 1 0 reduction",
		want:    qdimacs.False,
	},
	{name: "blocked clauses", formula: copycat, proof: "d -2 1 0/d 2 -1 0", want: qdimacs.True},
	{
		name:    "proofs of truth may add anything",
		formula: "1 2 0/-1 -2 0",
		proof:   "1 0/d 1 2 0/d -2 -1 0/d 1 0",
		want:    qdimacs.True,
	},
	{
		name:    "reduction by paths",
		formula: "a 1 0/e 2 3 0/1 2 0/-2 0/-1 3 0/-3 0",
		proof:   "u 1 2 0/0",
		want:    qdimacs.False,
	},
	{
		name:    "renumbered result",
		formula: "a 4 0/e 7 9 0/4 7 0/-4 -7 0/4 7 9 0",
		proof:   "d 4 7 9 0",
		result:  "a 1 0/e 2 0/-1 -2 0/2 1 0",
	},
	{name: "addition that does not follow", formula: copycat, proof: "1 -2 2 0/-2 0/u -1 0", badLine: 2},
	{name: "reduction across a dependency", formula: copycat, proof: "u 1 -2 0/u -1 2 0/0", badLine: 1},
	{name: "reduction of an existential", formula: copycat, proof: "u -2 1 0", badLine: 1},
	{name: "reduction of a tautology", formula: "a 1 0/1 -1 0", proof: "u 1 -1 0/u -1 0", badLine: 1},
	{
		name:    "clash inner to the pivot",
		formula: "e 1 0/a 2 0/1 2 0/-1 -2 0",
		proof:   "d 1 2 0/d -1 -2 0",
		badLine: 1,
	},
	{name: "universal pivot", formula: "a 1 0/e 2 0/1 2 0/-2 0", proof: "d 1 2 0/d -2 0", badLine: 1},
	{
		name:    "deleted unit is gone",
		formula: "1 0/-1 2 3 0/-1 2 -3 0/-1 -2 3 0/-1 -2 -3 0",
		proof:   "d 1 0/d -1 2 3 0/d -1 2 -3 0/d -1 -2 3 0/d -1 -2 -3 0",
		badLine: 1,
	},
	{name: "missing clause", formula: copycat, proof: "d 1 2 0", badLine: 1},
	{name: "empty clause from nowhere", formula: copycat, proof: "0", badLine: 1},
	{name: "cut-off line", formula: guess, proof: "1 2 0/u 2 1", badLine: 2},
	{name: "proof that stops early", formula: guess, proof: "1 2 0", badLine: 1},
	{
		name:    "undecided needs its deletions",
		formula: "1 2 0/-1 2 0/1 -2 0/-1 -2 0",
		proof:   "d 1 2 0",
		result:  "-1 2 0/1 -2 0/-1 -2 0",
		badLine: 1,
	},
}

func TestProofsByHand(t *testing.T) {
	for _, c := range cases {
		got, err := qratcheck.Options{}.Check(parse(t, c.formula), lines(c.proof), parse(t, c.result))
		if got != c.want || lineOf(err) != c.badLine {
			t.Errorf("%s: %v, %v", c.name, got, err)
		}
	}
}

func TestAResultMustBeTheFormulaThatTheProofEndsWith(t *testing.T) {
	for _, result := range []string{
		"e 2 0/a 1 0/1 -2 0/-1 2 0",
		"e 1 2 0/1 -2 0/-1 2 0",
		"a 1 0/e 2 0/1 -2 0",
		"a 1 0/e 2 0/1 2 0/-1 2 0",
		copycat + "/2 0",
		copycat + "/0",
		"1 0",
	} {
		_, err := qratcheck.Options{}.Check(parse(t, copycat), lines(""), parse(t, result))
		if !errors.Is(err, qratcheck.ErrResult) {
			t.Errorf("%s: %v", result, err)
		}
	}
}

func TestAProofCannotGrowPastTheLimit(t *testing.T) {
	for _, repeated := range []string{"1 -2 0/", "2 "} {
		proof := lines(strings.Repeat(repeated, 200))
		_, err := qratcheck.Options{MaxLiterals: 100}.Check(parse(t, copycat), proof, nil)
		if !errors.Is(err, qdimacs.ErrTooLarge) {
			t.Errorf("%q: %v", repeated, err)
		}
	}
}

// sound fails the test if the checker accepts a claim that the oracle denies.
func sound(t *testing.T, f *qdimacs.Formula, proof string, result *qdimacs.Formula) (accepted bool) {
	t.Helper()
	shown, err := qratcheck.Options{}.Check(
		oracle.Problem(f), strings.NewReader(proof), oracle.Problem(result))
	if err != nil {
		return false
	}
	truth := oracle.Truth(f)
	if shown == -truth || result != nil && oracle.Truth(result) != truth {
		t.Fatalf("accepted as %v:\n%s\n%s", shown, oracle.Text(f), proof)
	}
	return true
}

// altered returns f with one literal negated, and possibly one clause left out.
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
		skip := slices.DeleteFunc(preprocess.Techniques(), func(preprocess.Technique) bool {
			return random.IntN(3) == 0
		})
		result, err := preprocess.Run(t.Context(), f, preprocess.Options{Proof: &proof, Skip: skip})
		if err != nil {
			t.Fatal(err)
		}
		out := qdimacs.WriteOptions{}.Narrow(result.Formula)
		steps := slices.Collect(strings.Lines(proof.String() + "c\n"))
		at := random.IntN(len(steps))
		switch seed % 4 {
		case 0:
			f = altered(f, random)
		case 1:
			out = altered(out, random)
		case 2:
			steps = slices.Delete(steps, at, at+1)
		default:
			steps[at] = strings.Replace(steps[at], "-", "", 1)
		}
		if !sound(t, f, strings.Join(steps, ""), out) {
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
