package reduce

import (
	"testing"

	"qprep/internal/formula"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
)

// run returns a function that starts a technique and runs it once.
func run[T interface{ Run() bool }](start func(*qbcp.Propagator) T) func(*qbcp.Propagator) {
	return func(propagator *qbcp.Propagator) { start(propagator).Run() }
}

const (
	// gatePrefix has the inputs 1 to 3 and the outputs 4 and 5.
	gatePrefix = "a 1 2 3 0/e 4 5 0/a 6 0/e 7 0/"
	// gateUses has clauses of the outputs that define nothing.
	gateUses = "/4 6 7 0/5 -6 -7 0/-4 -6 7 0/-5 6 -7 0"
)

var steps = []struct {
	name    string
	run     func(*qbcp.Propagator)
	formula string
	// These count the variables that the technique must remove, move and assign.
	removed, moved, fixed int64
}{
	{
		name:    "equal AND gates",
		run:     run(NewGates),
		formula: gatePrefix + "-4 1 0/-4 2 0/4 -1 -2 0/5 1 0/5 2 0/-5 -1 -2 0" + gateUses,
		removed: 1,
	},
	{
		name: "equal XOR gates",
		run:  run(NewGates),
		formula: gatePrefix + "-4 1 2 0/-4 -1 -2 0/4 -1 2 0/4 1 -2 0/" +
			"5 1 2 0/5 -1 -2 0/-5 -1 2 0/-5 1 -2 0" + gateUses,
		removed: 1,
	},
	{
		name: "equal if-then-else gates",
		run:  run(NewGates),
		formula: gatePrefix + "-4 -1 2 0/4 -1 -2 0/-4 1 3 0/4 1 -3 0/" +
			"-5 -1 2 0/5 -1 -2 0/-5 1 3 0/5 1 -3 0" + gateUses,
		removed: 1,
	},
	{
		name:    "equal one-sided definitions",
		run:     run(NewGates),
		formula: gatePrefix + "-4 1 2 0/-4 2 3 0/-5 1 2 0/-5 2 3 0/4 6 7 0/5 -6 -7 0",
		removed: 1,
	},
	{
		name:    "a definition moves outward",
		run:     run(NewGates),
		formula: "a 1 2 0/e 3 0/a 4 0/e 5 6 0/-5 1 2 0/5 4 6 3 0/5 -4 -6 -3 0",
		moved:   1,
	},
	{
		name: "a parity of three is substituted",
		run:  run(NewSubstituter),
		formula: gatePrefix + "-4 1 2 3 0/-4 -1 -2 3 0/-4 -1 2 -3 0/-4 1 -2 -3 0/" +
			"4 -1 2 3 0/4 1 -2 3 0/4 1 2 -3 0/4 -1 -2 -3 0/4 6 7 0/-4 -6 -7 0",
		removed: 1,
	},
	{
		name:    "the clauses of one literal have no inner variable",
		run:     run(NewEliminator),
		formula: gatePrefix + "-4 1 2 0/4 6 7 0/4 -6 7 0/3 -7 0/2 -7 0/1 -7 0",
		removed: 1,
	},
	{
		name:    "a cycle of implications",
		run:     run(NewEquivalences),
		formula: "-1 2 0/-2 3 0/-3 1 0/1 4 5 0",
		removed: 2,
	},
	{
		name:    "an equivalence that only probes find",
		run:     run(NewLifter),
		formula: "-1 2 0/-1 3 0/-2 -3 4 0/1 -4 0",
		removed: 1,
	},
	{
		name:    "a literal that both probes imply",
		run:     run(NewLifter),
		formula: "-1 2 0/-1 3 0/-2 -3 6 0/1 4 0/1 5 0/-4 -5 6 0",
		fixed:   1,
	},
	{
		name:    "a definition that only SAT finds",
		run:     run(NewPadoa),
		formula: "e 1 0/a 2 0/e 3 4 5 0/3 -1 0/-3 1 4 0/-3 1 -4 0/2 4 5 0",
		moved:   1,
	},
	{
		name: "gates that differ in their association",
		run:  run(NewSweeper),
		formula: "-4 2 0/-4 3 0/4 -2 -3 0/-5 1 0/-5 4 0/5 -1 -4 0/" +
			"-6 1 0/-6 2 0/6 -1 -2 0/-7 6 0/-7 3 0/7 -6 -3 0",
		removed: 1,
	},
}

// The random tests see each technique fire. This test sees each kind of step that a technique takes.
func TestEachKindOfStep(t *testing.T) {
	for _, step := range steps {
		in := oracle.Parse(t, step.formula)
		f := load(t, in)
		step.run(&qbcp.Propagator{F: f})
		got := formula.Effect{
			VariablesRemoved: f.Tally.VariablesRemoved,
			VariablesMoved:   f.Tally.VariablesMoved,
			Fixed:            f.Tally.Fixed,
		}
		want := formula.Effect{VariablesRemoved: step.removed, VariablesMoved: step.moved, Fixed: step.fixed}
		out := &f.Export(false).Formula
		if got != want || oracle.Truth(out) != oracle.Truth(in) {
			t.Errorf("%s: %+v\n%s", step.name, got, oracle.Text(out))
		}
	}
}
