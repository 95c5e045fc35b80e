package sat_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/cli/limits"
	"qprep/internal/sat"
)

// call is a line of a trace. record.go describes the format.
type call struct {
	// name is empty for a clause, "a" for a call of Solve, and otherwise the word after "c".
	name string
	lits []logic.Lit
	// vars is the number of variables that the solver must have for this call.
	vars int
}

// parseTrace reads a trace that the recorder wrote.
func parseTrace(text string) ([]call, error) {
	var trace []call
	for i, line := range strings.Split(text, "\n") {
		words := strings.Fields(strings.TrimPrefix(line, "c "))
		if len(words) == 0 || words[0] == "p" {
			continue
		}
		var c call
		if line[0] == 'a' || line[0] == 'c' {
			c.name = words[0]
			words = words[1:]
		}
		for _, word := range words {
			n, err := strconv.Atoi(word)
			if err != nil {
				return nil, fmt.Errorf("line %d: %w", i+1, err)
			}
			if v := max(n, -n); v > 0 {
				c.vars = max(c.vars, v)
				c.lits = append(c.lits, logic.Var(v-1).Pos().NotIf(n < 0))
			}
		}
		trace = append(trace, c)
	}
	return trace, nil
}

// replay makes the calls of a trace on a new solver, and checks the recorded results.
func replay(tb testing.TB, trace []call) (*sat.Solver, work.Ticks) {
	tb.Helper()
	meter := work.NewMeter(context.Background())
	s := sat.New(meter)
	result := logic.Open
	for i, c := range trace {
		for s.Vars() < c.vars {
			s.NewVar()
		}
		switch c.name {
		case "":
			s.Add(c.lits...)
		case "a":
			result = s.Solve(c.lits...)
		case "prefer":
			s.Prefer(c.lits[0])
		case "insist":
			s.Insist(c.lits[0])
		case "reset":
			s.Reset()
		case "sat", "unsat":
			if result != logic.ValueOf(c.name == "sat") {
				tb.Fatalf("call %d: the recorded result is %s", i, c.name)
			}
		}
	}
	return s, meter.Used()
}

// traceBuilder writes a generated trace.
type traceBuilder struct {
	calls []call
	vars  int
}

func (b *traceBuilder) newLit() logic.Lit {
	b.vars++
	return logic.Var(b.vars - 1).Pos()
}

func (b *traceBuilder) newLits(n int) []logic.Lit {
	lits := make([]logic.Lit, n)
	for i := range lits {
		lits[i] = b.newLit()
	}
	return lits
}

func (b *traceBuilder) call(name string, lits ...logic.Lit) {
	b.calls = append(b.calls, call{name: name, lits: lits, vars: b.vars})
}

func (b *traceBuilder) and(x, y logic.Lit) logic.Lit {
	out := b.newLit()
	b.call("", out.Not(), x)
	b.call("", out.Not(), y)
	b.call("", out, x.Not(), y.Not())
	return out
}

func (b *traceBuilder) or(x, y logic.Lit) logic.Lit { return b.and(x.Not(), y.Not()).Not() }

func (b *traceBuilder) xor(x, y logic.Lit) logic.Lit {
	return b.or(b.and(x, y.Not()), b.and(x.Not(), y))
}

// product encodes a shift-and-add multiplier, and returns the low len(x) bits of x times y.
func (b *traceBuilder) product(x, y []logic.Lit) []logic.Lit {
	zero := b.newLit()
	b.call("", zero.Not())
	sum := make([]logic.Lit, len(x))
	for i := range sum {
		sum[i] = zero
	}
	for shift := range y {
		carry := zero
		for i := shift; i < len(x); i++ {
			term := b.and(x[i-shift], y[shift])
			half := b.xor(sum[i], term)
			next := b.or(b.and(sum[i], term), b.and(half, carry))
			sum[i] = b.xor(half, carry)
			carry = next
		}
	}
	return sum
}

// commutativity is one large unsatisfiable call: a miter of x·y and y·x.
func commutativity(width int) []call {
	var b traceBuilder
	x := b.newLits(width)
	y := b.newLits(width)
	left := b.product(x, y)
	var differs []logic.Lit
	for i, right := range b.product(y, x) {
		differs = append(differs, b.xor(left[i], right))
	}
	b.call("", differs...)
	b.call("a")
	b.call("unsat")
	return b.calls
}

// divisions is many small satisfiable calls. Each assumes an odd x and a value of x·y.
func divisions(width, count int) []call {
	var b traceBuilder
	random := rand.New(rand.NewPCG(1, 1))
	x := b.newLits(width)
	product := b.product(x, b.newLits(width))
	for range count {
		assumptions := []logic.Lit{x[0]}
		for i := range width - 1 {
			assumptions = append(assumptions, product[i].NotIf(random.IntN(2) == 0))
			assumptions = append(assumptions, x[i+1].NotIf(random.IntN(2) == 0))
		}
		b.call("a", assumptions...)
		b.call("sat")
	}
	return b.calls
}

func TestATraceIsReplayed(t *testing.T) {
	const text = "p inccnf\nc vars 3 0\n1 -2 0\nc insist 2 0\na -1 2 0\nc unsat 0\na 0\nc sat 0\n"
	trace, err := parseTrace(text)
	if err != nil {
		t.Fatal(err)
	}
	s, _ := replay(t, trace)
	if s.Vars() != 3 || !s.Value(logic.Var(0).Pos()) || !s.Value(logic.Var(1).Pos()) {
		t.Error("the solver does not have the trace's variables, clause and phase")
	}
}

// BenchmarkReplay replays two generated traces, or else the files *.icnf in the directory that
// QPREP_SAT_TRACES names. record.go says how to record such files.
func BenchmarkReplay(b *testing.B) {
	directory := os.Getenv("QPREP_SAT_TRACES")
	if directory == "" {
		b.Run("commutativity", func(b *testing.B) { benchmarkTrace(b, commutativity(7)) })
		b.Run("divisions", func(b *testing.B) { benchmarkTrace(b, divisions(24, 1000)) })
		return
	}
	paths, err := filepath.Glob(filepath.Join(directory, "*.icnf"))
	if err != nil || len(paths) == 0 {
		b.Fatalf("no traces in %s: %v", directory, err)
	}
	for _, path := range paths {
		b.Run(filepath.Base(path), func(b *testing.B) {
			text, err := os.ReadFile(path)
			if err != nil {
				b.Fatal(err)
			}
			trace, err := parseTrace(string(text))
			if err != nil {
				b.Fatal(err)
			}
			benchmarkTrace(b, trace)
		})
	}
}

func benchmarkTrace(b *testing.B, trace []call) {
	b.Helper()
	start := limits.CPUTime()
	for b.Loop() {
		s, ticks := replay(b, trace)
		b.ReportMetric(float64(s.Conflicts()), "conflicts")
		b.ReportMetric(float64(ticks), "ticks")
	}
	b.ReportMetric((limits.CPUTime()-start).Seconds()/float64(b.N), "cpu-s/op")
}
