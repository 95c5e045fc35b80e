// Package certificate builds and checks winning strategies as circuits: Skolem
// functions for a true formula, Herbrand functions for a false one.
package certificate

import (
	"cmp"
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
	"qprep/internal/evidence/outermap"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
	"strconv"
)

// Builder holds a function for every variable of a working formula.
type Builder struct {
	Graph *circuit.Graph
	// Functions has an input for each variable of the loser. The winner's are
	// false until an engine sets them.
	Functions circuit.Image

	moment formula.Moment
	winner qdimacs.Quantifier
	meter  *work.Meter
}

// NewBuilder starts a certificate for a formula of known truth value, which has recorded all rules.
func NewBuilder(moment formula.Moment, truth qdimacs.Truth, meter *work.Meter) *Builder {
	b := &Builder{Graph: circuit.NewGraph(), Functions: make(circuit.Image, len(moment.Levels)), moment: moment, winner: truth.Winner(), meter: meter}
	for v, level := range moment.Levels {
		if !b.Wins(logic.Var(v)) {
			b.Functions[v] = b.Graph.Variable(level)
		}
	}
	return b
}

// Wins reports whether v is the winner's.
func (b *Builder) Wins(v logic.Var) bool {
	return b.moment.Levels[v].Universal() == (b.winner == qdimacs.ForAll)
}

// Finish turns functions that win the simplified formula into ones that win the input, by undoing
// the winner's rules. It reports whether it got through.
func (b *Builder) Finish() bool {
	g, rules := b.Graph, &b.moment.Rules
	var clauses []circuit.Lit
	for i := rules.Len() - 1; i >= 0; i-- {
		pivot, guard := rules.Rule(i)
		if !b.Wins(pivot.Var()) {
			continue
		}
		clauses = clauses[:0]
		for clause := range guard.Clauses() {
			clauses = append(clauses, g.Any(b.Functions, clause))
		}
		b.Functions[pivot.Var()] = g.Or(b.Functions.Of(pivot), g.And(clauses...)).NotIf(pivot.Negative())
	}
	return true
}

// Circuit returns the finished functions under the input's names.
func (b *Builder) Circuit(names *formula.Names, in outermap.Input) *aiger.Circuit {
	c, image := &aiger.Circuit{Graph: aiger.New()}, make(circuit.Image, b.Graph.Len())
	for n := range b.Graph.Nodes() {
		image[n] = aiger.True
		if !b.Graph.IsGate(n) {
			image[n] = c.Graph.Input()
		}
		for _, l := range b.Graph.Inputs(n) {
			image[n] = c.Graph.And(image[n], image.Of(l))
		}
	}
	for v := range logic.Var(names.Inputs()) {
		number := names.Of(v.Pos()).Var()
		name, isVariable := in.Names[number]
		if in.Names != nil && !isVariable {
			continue
		}
		port := aiger.Port{Name: cmp.Or(in.Ports[number], name, strconv.Itoa(int(number))), Lit: image.Of(b.Functions[v]), Number: logic.Var(number)}
		if b.Wins(v) {
			c.Outputs = append(c.Outputs, port)
		} else {
			c.Inputs = append(c.Inputs, port)
		}
	}
	return c
}
