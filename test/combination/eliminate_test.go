package combination

import (
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"qprep/internal/cli"
	"qprep/qdimacs"
	"qprep/test/combination/referee"
)

func TestEliminateCommand(t *testing.T) {
	expected := []string{"proper condition", "qcir", "aag", "aig", "smt2"}
	exploreCommand(t, "eliminate", expected, judgeEliminate)
}

// condition is a circuit without quantifiers.
type condition struct {
	variables []int
	holds     func(assignment []int) bool
}

// judge demands that the condition has exactly the given variables, and equals the formula on them.
func (c condition) judge(t *rapid.T, f *referee.Formula, variables []int, seen tally) {
	if !slices.Equal(slices.Sorted(slices.Values(c.variables)), slices.Sorted(slices.Values(variables))) {
		t.Fatalf("wrong variables: %v instead of %v", c.variables, variables)
	}
	isProper, err := f.CheckCondition(variables, c.holds)
	must(t, err)
	if isProper {
		seen["proper condition"]++
	}
}

func judgeEliminate(c *trial) {
	o, started := c.start()
	if !started {
		return
	}
	c.expectExit(o, cli.ExitOK)
	format := c.flags["to"]
	c.seen[format]++
	var found condition
	switch format {
	case "aag", "aig":
		circuit, err := referee.ReadCertificate(o.stdout, c.input.spelling)
		must(c.t, err)
		found = condition{variables: circuit.Inputs(), holds: circuit.Holds}
	case "smt2":
		script, err := referee.ReadScript(o.stdout, c.input.spelling)
		must(c.t, err)
		found = condition{variables: script.Variables(), holds: script.Holds}
	default:
		found = c.readQCIRCondition(o.stdout)
	}
	found.judge(c.t, c.f, c.listedVariables(), c.seen)
}

// readQCIRCondition reads a circuit whose free variables are spelt as in the input.
func (c *trial) readQCIRCondition(text string) condition {
	circuit, err := referee.Read(text)
	must(c.t, err)
	_, rest, _ := strings.Cut(text, "free(")
	names, _, _ := strings.Cut(rest, ")")
	var found condition
	// inCircuit maps the input's literals to the numbers that the referee has given to their names.
	inCircuit := map[int]int{}
	for i, name := range strings.Fields(strings.ReplaceAll(names, ",", " ")) {
		v, err := c.input.spelling.Literal(name)
		must(c.t, err)
		found.variables = append(found.variables, v)
		inCircuit[v] = circuit.Prefix[i].Number
		inCircuit[-v] = -circuit.Prefix[i].Number
	}
	found.holds = func(assignment []int) bool {
		play := make([]int, len(assignment))
		for i, l := range assignment {
			play[i] = inCircuit[l]
		}
		return circuit.Holds(play)
	}
	return found
}

func (m *machine) eliminate(t *rapid.T) {
	lits, f := m.assume(t)
	variables := f.Outer().Variables
	var project []qdimacs.Var
	if coin.Draw(t, "project") {
		variables = draw(t, "projection", func(d dice) []int { return subset(d, variables, 2) })
		project = append([]qdimacs.Var{}, toVars(variables)...)
	}
	circuit, err := m.solver.Eliminate(m.ctx, lits, project)
	must(t, err)
	if circuit == nil {
		t.Fatal("no result:", context.Cause(m.ctx))
	}
	result := libraryFormula{circuit: circuit}.forReferee()
	condition{variables: result.Variables(), holds: result.Holds}.judge(t, f, variables, m.seen)
}
