package aiger_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

const (
	xorText   = "aag 5 2 0 1 3\n2\n4\n11\n6 5 2\n8 4 3\n10 9 7\ni0 1\ni1 2\no0 3\n"
	xorBinary = "aig 5 2 0 1 3\n11\n\x01\x03\x04\x01\x01\x02i0 1\ni1 2\no0 3\n"
)

func written(t *testing.T, c *aiger.Circuit, asBinary bool) string {
	t.Helper()
	var out strings.Builder
	if err := c.Write(&out, asBinary); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestBothFormsOfOneCircuit(t *testing.T) {
	// Gates out of order, one of them twice and one unused, and a comment.
	const untidy = "aag 9 2 0 1 5\n2\n4\n19\n18 15 13\n16 2 4\n10 5 2\n14 2 5\n12 3 4\n" +
		"o0 3\ni1 2\ni0 1\nc\nanything\n"
	for _, text := range []string{xorText, xorBinary, untidy} {
		c, err := aiger.ReadOptions{Hints: true}.Read(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		c.Comment = ""
		if written(t, c, false) != xorText || written(t, c, true) != xorBinary {
			t.Errorf("%q became %q and %q", text, written(t, c, false), written(t, c, true))
		}
	}
}

var faults = map[string]string{
	"aag 1 1 0 1 0\n2\n0\ni0 1\no1 2\n":         "no input or output",
	"":                                          "not AIGER",
	"aag 1 0 1 0 0\n2 3\n":                      "no latches",
	"aig 200000000 200000000 0 0 0\ni0 1\n":     "1 names",
	"aag 1 1 0 1 0\n2\n9\n":                     "from 0 to 3",
	"aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\no0 1\n":    "depends on itself",
	"aag 2 1 0 1 0\n2\n4\ni0 1\no0 2\n":         "not defined",
	"aag 2 1 0 0 1\n2\n2 1 1\ni0 1\n":           "cannot be an input",
	"aig 1 0 0 0 1\n\x09\x00":                   "negative",
	xorBinary[:20]:                              "cut off",
	strings.TrimSuffix(xorText, "i1 2\no0 3\n"): "1 names",
}

func TestFaults(t *testing.T) {
	for text, want := range faults {
		_, err := aiger.ReadOptions{Hints: true}.Read(strings.NewReader(text))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestTheLimitCoversEveryPartOfAFile(t *testing.T) {
	const lemma = xorText + "c\nqprep-hints 1\nl 2\n"
	for name, text := range map[string]string{
		"gates":       "aag 9000 0 0 0 9000\n",
		"outputs":     "aag 0 0 0 9000 0\n",
		"many hints":  lemma + strings.Repeat("h 2 4\n", 1000),
		"empty hints": lemma + strings.Repeat("h\n", 2000),
		"a long hint": lemma + "h " + strings.Repeat("2 ", 100_000),
	} {
		_, err := aiger.ReadOptions{Hints: true, MaxLiterals: 1000}.Read(strings.NewReader(text))
		if !errors.Is(err, qdimacs.ErrTooLarge) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(xorText))
	f.Add([]byte(xorBinary))
	f.Add([]byte(xorText + "c\nnote\nqprep-hints 1\ng 12 2 4\nl 12\nh 2 5\nw 12\n"))
	for text := range faults {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := aiger.ReadOptions{Hints: true}.Read(bytes.NewReader(data))
		if err != nil {
			return
		}
		again, err := aiger.ReadOptions{Hints: true}.Read(strings.NewReader(written(t, c, true)))
		if err != nil || written(t, again, false) != written(t, c, false) {
			t.Fatalf("the binary form differs: %v", err)
		}
	})
}

func TestHintsOfVersionOneAreReadUpToTheFirstFault(t *testing.T) {
	const hinted = xorText + "c\nnote\nqprep-hints 1\ng 12 4 2\nl 12\nh 2 5\nw 12\nh\n"
	for _, rest := range []string{"", "h 99\nh 2\n", "g 12 2 2\n", "x\n", "h -2\n"} {
		c, err := aiger.ReadOptions{Hints: true}.Read(strings.NewReader(hinted + rest))
		if err != nil || written(t, c, false) != hinted {
			t.Errorf("with %q: %v, %+v", rest, err, c)
		}
	}
}
