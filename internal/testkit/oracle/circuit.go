package oracle

import (
	"fmt"
	"slices"
	"strings"

	"qprep/qcir"
	"qprep/qdimacs"
)

// CircuitTruth evaluates a small circuit by its definition, with some literals made true.
func CircuitTruth(c *qcir.Circuit, given ...qdimacs.Lit) qdimacs.Truth {
	e := evaluation{gates: map[qdimacs.Var]qcir.Gate{}, values: map[qdimacs.Var]bool{}}
	for _, g := range c.Gates {
		e.gates[g.Output] = g
	}
	for _, l := range given {
		e.values[l.Var()] = l > 0
	}
	var vars []qdimacs.Var
	universal := map[qdimacs.Var]bool{}
	for _, b := range c.Prefix {
		for _, v := range b.Vars {
			if _, isGiven := e.values[v]; !isGiven {
				vars = append(vars, v)
				universal[v] = b.Quantifier == qdimacs.ForAll
			}
		}
	}
	isUniversal := func(v qdimacs.Var) bool { return universal[v] }
	return truthOf(e.quantify(vars, isUniversal, c.Output))
}

// evaluation has a circuit's gates by their number, and the current values of its variables.
type evaluation struct {
	gates  map[qdimacs.Var]qcir.Gate
	values map[qdimacs.Var]bool
}

// quantify returns the truth value of the literal l when `vars` are quantified, with vars[0]
// outermost. It calls `universal` to tell which of the variables are universal.
func (e evaluation) quantify(vars []qdimacs.Var, universal func(qdimacs.Var) bool, l qdimacs.Lit) bool {
	if len(vars) == 0 {
		return e.holds(l, map[qdimacs.Var]bool{})
	}
	v := vars[0]
	before := e.values[v]
	defer func() { e.values[v] = before }()
	for _, value := range []bool{false, true} {
		e.values[v] = value
		if e.quantify(vars[1:], universal, l) != universal(v) {
			return !universal(v)
		}
	}
	return universal(v)
}

// holds returns the value of a literal. `known` caches the gates' values under the current
// assignment.
func (e evaluation) holds(l qdimacs.Lit, known map[qdimacs.Var]bool) bool {
	g, isGate := e.gates[l.Var()]
	if !isGate {
		return e.values[l.Var()] == (l > 0)
	}
	if _, done := known[g.Output]; !done {
		known[g.Output] = e.compute(g, known)
	}
	return known[g.Output] == (l > 0)
}

func (e evaluation) compute(g qcir.Gate, known map[qdimacs.Var]bool) bool {
	if g.Kind == qcir.Exists || g.Kind == qcir.ForAll {
		return e.quantify(g.Bound, func(qdimacs.Var) bool { return g.Kind == qcir.ForAll }, g.Inputs[0])
	}
	ones := 0
	for _, l := range g.Inputs {
		if e.holds(l, known) {
			ones++
		}
	}
	switch g.Kind {
	case qcir.And:
		return ones == len(g.Inputs)
	case qcir.Or:
		return ones > 0
	case qcir.Xor:
		return ones%2 == 1
	default:
		if e.holds(g.Inputs[0], known) {
			return e.holds(g.Inputs[1], known)
		}
		return e.holds(g.Inputs[2], known)
	}
}

// CheckCircuitAnswer returns an error if a solver's answer for the circuit is wrong. The blocks of
// the circuit's prefix must alternate between ∃ and ∀.
func CheckCircuitAnswer(c *qcir.Circuit, answer qdimacs.Answer) error {
	var want, got []qdimacs.Var
	if len(c.Prefix) > 0 && c.Prefix[0].Quantifier == answer.Truth.Winner() {
		want = c.Prefix[0].Vars
	}
	for _, l := range answer.Assignment {
		got = append(got, l.Var())
		if answer.Names[l.Var()] != c.Name(l.Var()) {
			return fmt.Errorf("variable %s is called %q", c.Name(l.Var()), answer.Names[l.Var()])
		}
	}
	switch {
	case CircuitTruth(c) != answer.Truth:
		return fmt.Errorf("the verdict %v is wrong", answer.Truth)
	case !slices.Equal(got, want):
		return fmt.Errorf("the answer assigns %v, the winner's outer block is %v", got, want)
	case CircuitTruth(c, answer.Assignment...) != answer.Truth:
		return fmt.Errorf("the assignment %v does not win", answer.Assignment)
	}
	return nil
}

// CircuitText returns c for the message of a failed test.
func CircuitText(c *qcir.Circuit) string {
	var text strings.Builder
	if err := qcir.Write(&text, c); err != nil {
		return err.Error()
	}
	return text.String()
}
