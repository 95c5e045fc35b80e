package cli

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/qdimacs"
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
		{"--no-preprocess solve", ExitTrue, "s cnf 1 2 2\n"},
		{"--keep=2", ExitUsage, "give one of 1, 0"},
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

// A flag that no section of the help lists would be hidden from the help, the man page and the
// completions of every command.
func TestEveryFlagIsListedByACommand(t *testing.T) {
	listed := map[string]bool{}
	for _, flags := range FlagSets() {
		flags.VisitAll(func(f *pflag.Flag) {
			listed[f.Name] = listed[f.Name] || !f.Hidden || f.Usage == "as in Bloqqer"
		})
	}
	for name, isListed := range listed {
		if !isListed {
			t.Errorf("no command lists --%s", name)
		}
	}
}

func TestTheReserveFollowsTheLoadAndTheFormulasGrowth(t *testing.T) {
	reserve := &outputReserve{writing: time.Second, inputClauses: 100, windDown: 10 * time.Millisecond}
	for _, c := range []struct {
		clauses  int64
		slowdown float64
		want     time.Duration
	}{
		{clauses: 50, slowdown: 1, want: time.Second},
		{clauses: 100, slowdown: 3, want: 3020 * time.Millisecond},
		{clauses: 400, slowdown: 2, want: 8010 * time.Millisecond},
	} {
		reserve.clauses.Store(c.clauses)
		if got := reserve.at(c.slowdown); got != c.want {
			t.Errorf("%+v: the reserve is %v", c, got)
		}
	}
}

func TestAGrowingReserveEndsTheWorkAsATimeout(t *testing.T) {
	s := &invocation{start: time.Now(), stopped: t.Context(), console: &console{}}
	var asked atomic.Int64
	ctx, cancel := s.withReserve(time.Hour, func(float64) time.Duration {
		return time.Duration(asked.Add(1)-1) * time.Hour
	})
	defer cancel()
	<-ctx.Done()
	if stop := schedule.Interruption(ctx); stop != schedule.StopTimeout {
		t.Errorf("the run stopped by %s", stop)
	}
}

func TestTheStatusLineShowsTheUsersCircuit(t *testing.T) {
	const text = "forall(u)\nexists(x, y)\noutput(g)\ng = xor(u, x, y)\n"
	p, err := problem.Read(strings.NewReader(text), qdimacs.ReadOptions{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	c := &console{start: time.Now(), timer: time.NewTimer(time.Hour)}
	defer c.close()
	c.setSize(p)
	c.setTechnique("ve")
	got := c.statusLine()
	if !strings.HasSuffix(got, "input of 3 variables and 1 gate, simplifying with ve") {
		t.Error(got)
	}
}

func BenchmarkRun(b *testing.B) {
	for b.Loop() {
		call(copycat, "--version")
	}
}
