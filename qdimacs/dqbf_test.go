package qdimacs_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

const twoSets = "p cnf 5 3\na 1 2 0\nd 3 1 0\nd 4 2 0\ne 5 0\n3 -1 5 0\n-3 1 0\n4 -2 -5 0\n"

var dependencyFaults = []struct {
	name, text string
	line       int
}{
	{"on an existential", "p cnf 3 1\na 1 0\ne 2 0\nd 3 2 0\n1 2 3 0\n", 4},
	{"on an undeclared variable", "p cnf 3 1\na 1 0\nd 3 2 0\n1 3 0\n", 3},
	{"declared twice", "p cnf 2 1\na 1 0\nd 2 1 0\nd 2 0\n1 2 0\n", 4},
	{"a universal declared again", "p cnf 2 1\na 1 2 0\nd 2 1 0\n1 2 0\n", 3},
}

func TestFaultyDependenciesNameTheirLine(t *testing.T) {
	for _, fault := range dependencyFaults {
		_, _, err := qdimacs.ReadOptions{}.ReadAny(strings.NewReader(fault.text))
		if lineOf(err) != fault.line {
			t.Errorf("%s: %v, want an error on line %d", fault.name, err, fault.line)
		}
	}
}

func TestReadDoesNotTakeADQBFForAQBF(t *testing.T) {
	if f, err := qdimacs.Read(strings.NewReader(twoSets)); err == nil {
		t.Errorf("read as\n%s", oracle.Text(f))
	}
}

func FuzzReadAny(f *testing.F) {
	f.Add([]byte(twoSets))
	for _, fault := range dependencyFaults {
		f.Add([]byte(fault.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		options := qdimacs.ReadOptions{MaxLiterals: 2000, Force: len(data)%2 == 0}
		_, in, err := options.ReadAny(bytes.NewReader(data))
		if err != nil && lineOf(err) < 1 {
			t.Fatalf("an error without a line: %v", err)
		}
		if err != nil || in == nil {
			return
		}
		var text bytes.Buffer
		if err := errors.Join(in.Validate(), qdimacs.WriteOptions{}.WriteDQBF(&text, in)); err != nil {
			t.Fatal(err)
		}
		linear, out, err := qdimacs.ReadOptions{}.ReadAny(&text)
		if err != nil {
			t.Fatalf("what was written cannot be read: %v", err)
		}
		if out == nil {
			out = oracle.AsDQBF(linear)
		}
		small := len(in.Universals) < 6 && in.Matrix.Literals() < 24
		if small && oracle.DQBFTruth(out) != oracle.DQBFTruth(in) {
			t.Fatalf("writing changed the truth value:\n%s", oracle.DQBFText(out))
		}
	})
}
