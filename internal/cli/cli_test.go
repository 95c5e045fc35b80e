package cli

import (
	"context"
	"strings"
	"testing"
)

// copycat is true: the existential player copies the universal player's value.
const copycat = "p cnf 2 2\na 1 0\ne 2 0\n1 -2 0\n-1 2 0\n"

type outcome struct {
	exit           Exit
	stdout, stderr string
}

func call(stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	exit := Run(context.Background(), args, Streams{In: strings.NewReader(stdin), Out: &stdout, Err: &stderr})
	return outcome{exit, stdout.String(), stderr.String()}
}

func TestDispatch(t *testing.T) {
	for _, c := range []struct {
		line string
		exit Exit
		want string
	}{
		{"", ExitTrue, "p cnf 1 1\n"},
		{"solve", ExitTrue, "s cnf 1 2 2\n"},
		{"-q --timeout 60 solve -", ExitTrue, "s cnf 1 2 2\n"},
		{"as depqbf --dep-man=simple", ExitTrue, "SAT\n"},
		{"as depqbf --help", ExitOK, "emulating depqbf"},
		{"as nothing", ExitUsage, "one of bloqqer"},
		{"help", ExitOK, "qprep extend MAP"},
		{"help check", ExitOK, "0   the proof or certificate is accepted"},
		{"join --version", ExitOK, "qprep "},
		{"--count", ExitUsage, "--count is a flag of 'qprep solve', not of 'qprep'"},
		{"solve -j2", ExitUsage, "-j is a flag of 'qprep bench', not of 'qprep solve'"},
		{"solve --nothing", ExitUsage, "unknown flag: --nothing\nTry 'qprep solve --help'."},
		{"completion bash", ExitOK, "__start_qprep"},
		{"__complete solve --engine=s", ExitOK, "selection\n"},
		{"__complete --skip=ve,hte,qb", ExitOK, "ve,hte,qbce\t"},
	} {
		got := call(copycat, strings.Fields(c.line)...)
		if got.exit != c.exit || !strings.Contains(got.stdout+got.stderr, c.want) {
			t.Errorf("qprep %s: %+v, want exit %d and %q", c.line, got, c.exit, c.want)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	for b.Loop() {
		call(copycat, "--version")
	}
}
