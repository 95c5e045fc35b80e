package reduce_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/reduce"
)

type pass func(*qbcp.Propagator) bool

func gates(e *qbcp.Propagator) bool        { return reduce.NewGates(e).Run() }
func substitution(e *qbcp.Propagator) bool { return reduce.NewSubstituter(e).Run() }
func elimination(e *qbcp.Propagator) bool  { return reduce.NewEliminator(e).Run() }
func equivalences(e *qbcp.Propagator) bool { return reduce.NewEquivalences(e).Run() }
func lifting(e *qbcp.Propagator) bool      { return reduce.NewLifter(e).Run() }

// The random tests see each technique fire; this one sees each kind of its steps.
func TestEachKindOfStep(t *testing.T) {
	// The uses of 4 and 5 define nothing.
	const inputs, uses = "a 1 2 3 0/e 4 5 0/a 6 0/e 7 0/", "/4 6 7 0/5 -6 -7 0/-4 -6 7 0/-5 6 -7 0"
	const parity3 = "-4 1 2 3 0/-4 -1 -2 3 0/-4 -1 2 -3 0/-4 1 -2 -3 0/4 -1 2 3 0/4 1 -2 3 0/4 1 2 -3 0/4 -1 -2 -3 0"
	for _, c := range []struct {
		name                  string
		run                   pass
		formula               string
		removed, moved, fixed int64
	}{
		{"equal AND gates", gates, inputs + "-4 1 0/-4 2 0/4 -1 -2 0/5 1 0/5 2 0/-5 -1 -2 0" + uses, 1, 0, 0},
		{"equal XOR gates", gates, inputs + "-4 1 2 0/-4 -1 -2 0/4 -1 2 0/4 1 -2 0/5 1 2 0/5 -1 -2 0/-5 -1 2 0/-5 1 -2 0" + uses, 1, 0, 0},
		{"equal if-then-else gates", gates, inputs + "-4 -1 2 0/4 -1 -2 0/-4 1 3 0/4 1 -3 0/-5 -1 2 0/5 -1 -2 0/-5 1 3 0/5 1 -3 0" + uses, 1, 0, 0},
		{"equal one-sided definitions", gates, inputs + "-4 1 2 0/-4 2 3 0/-5 1 2 0/-5 2 3 0/4 6 7 0/5 -6 -7 0", 1, 0, 0},
		{"a definition moves outward", gates, "a 1 2 0/e 3 0/a 4 0/e 5 6 0/-5 1 2 0/5 4 6 3 0/5 -4 -6 -3 0", 0, 1, 0},
		{"a parity of three is substituted", substitution, inputs + parity3 + "/4 6 7 0/-4 -6 -7 0", 1, 0, 0},
		{"one sign has no inner variable", elimination, inputs + "-4 1 2 0/4 6 7 0/4 -6 7 0/3 -7 0/2 -7 0/1 -7 0", 1, 0, 0},
		{"a cycle of implications", equivalences, "-1 2 0/-2 3 0/-3 1 0/1 4 5 0", 2, 0, 0},
		{"an equivalence that only probes see", lifting, "-1 2 0/-1 3 0/-2 -3 4 0/1 -4 0", 1, 0, 0},
		{"a literal that both probes imply", lifting, "-1 2 0/-1 3 0/-2 -3 6 0/1 4 0/1 5 0/-4 -5 6 0", 0, 0, 1},
	} {
		in := oracle.Parse(t, c.formula)
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		c.run(&qbcp.Propagator{F: f})
		got := *f.Tally
		if out := &f.Export(false).Formula; got.VariablesRemoved != c.removed || got.VariablesMoved != c.moved || got.Fixed != c.fixed ||
			oracle.Truth(out) != oracle.Truth(in) {
			t.Errorf("%s: %+v\n%s", c.name, got, oracle.Text(out))
		}
	}
}
