package combination

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qprep/internal/cli"
)

// This file keeps shrunk cases that once failed, since a change to the drawing loses the random ones.

func TestCertificatesAreAccepted(t *testing.T) {
	tests := []struct {
		name, formula string
		// shared has the flags for both solve and check.
		shared, flags []string
	}{{
		name:    "the winner has an assumed variable",
		formula: "p cnf 2 1\ne 1 2 0\n1 2 0\n",
		shared:  []string{"--assume=1"},
		flags:   []string{"--minimize=2"},
	}, {
		name:    "a quantifier gate shadows a variable of the move",
		formula: "#QCIR-G14\nforall(1, 2)\noutput(4)\n3 = exists(1; 2)\n4 = and(3, 1)\n",
		flags:   []string{"--maximize=1,2"},
	}, {
		name:    "a variable is defined only after the move",
		formula: "p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n-1 2 3 0\n-2 -3 0\n1 2 -3 0\n",
		flags:   []string{"--maximize=1", "--certificate-omit-defined"},
	}, {
		name: "a gate of the encoding gets the number of a variable that is never read",
		formula: "#QCIR-G14\nforall(1, 2, 3)\nexists(4, 5, 6, 7)\noutput(8)\n8 = and(5, 1)\n" +
			"9 = and(6, 1)\n10 = and(7, 1)\n12 = exists(11; 11)\n",
		flags: []string{"--maximize=1", "--only="},
	}, {
		name: "the negation has many universals, and expansion is the only technique",
		formula: "#QCIR-G14\nforall(6, 9, 8, 3, 5)\nexists(1, 2, 4)\noutput(19)\n10 = and(-1, 8, 2)\n" +
			"11 = or(4, 2)\n12 = and(10, 5)\n13 = and(11, 12, -3, -3)\n14 = xor(11, -12)\n15 = and(14)\n" +
			"16 = xor(13, 11)\n17 = and(-16, 16, -9, -13)\n18 = and(16, -1)\n19 = xor(-17, 16, -17)\n",
		shared: []string{"--assume=-6,-5,-1,4"},
		flags:  []string{"--engine=negate", "--only=expand"},
	}}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			folder := t.TempDir()
			in := filepath.Join(folder, "in")
			if err := os.WriteFile(in, []byte(test.formula), 0o600); err != nil {
				t.Fatal(err)
			}
			shared := append([]string{in, "--certificate=" + filepath.Join(folder, "c.aag")}, test.shared...)
			var text strings.Builder
			streams := cli.Streams{In: strings.NewReader(""), Out: &text, Err: &text}
			cli.Run(t.Context(), slices.Concat([]string{"solve"}, shared, test.flags), streams)
			if cli.Run(t.Context(), append([]string{"check"}, shared...), streams) != cli.ExitOK {
				t.Fatal(text.String())
			}
		})
	}
}
