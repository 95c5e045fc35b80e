// Package certificate builds and checks winning strategies as circuits: Skolem
// functions for a true formula, Herbrand functions for a false one.
package certificate

import (
	"cmp"
	"strconv"

	"qprep/internal/base/logic"
	"qprep/internal/core/formula"
	"qprep/internal/evidence/outermap"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

// Builder holds a function for every variable of a working formula.
type Builder struct {
	Graph *aiger.Graph
	// Functions has an input for each variable of the loser. The winner's are
	// false until an engine sets them.
	Functions []aiger.Lit

	f      *formula.Formula
	winner qdimacs.Quantifier
}

// NewBuilder starts a certificate for a formula of known truth value. The
// formula must have recorded all rules and, if it is false, expanded nothing.
func NewBuilder(f *formula.Formula, truth qdimacs.Truth) *Builder {
	b := &Builder{Graph: aiger.New(), Functions: make([]aiger.Lit, f.Vars()), f: f, winner: truth.Winner()}
	for v := range logic.Var(f.Vars()) {
		if !b.wins(v.Pos()) {
			b.Functions[v] = b.Graph.Input()
		}
	}
	return b
}

func (b *Builder) wins(l logic.Lit) bool { return b.f.Universal(l) == (b.winner == qdimacs.ForAll) }

// Finish turns functions that win the simplified formula into a circuit that
// wins the input, by undoing the winner's rules.
func (b *Builder) Finish(in outermap.Input) *aiger.Circuit {
	g, rules, names := b.Graph, &b.f.Rules, in.Names
	for i := rules.Len() - 1; i >= 0; i-- {
		pivot, guard := rules.Rule(i)
		if !b.wins(pivot) {
			continue
		}
		holds := aiger.True
		for clause := range guard.Clauses() {
			holds = g.And(holds, g.Any(b.Functions, clause))
		}
		b.Functions[pivot.Var()] = g.Or(aiger.Apply(b.Functions, pivot), holds).NotIf(pivot.Negative())
	}
	c := &aiger.Circuit{Graph: g}
	for v := range logic.Var(b.f.Names.Inputs()) {
		number := b.f.Names.Of(v.Pos()).Var()
		name, isVariable := names[number]
		if names != nil && !isVariable {
			continue
		}
		port := aiger.Port{Name: cmp.Or(in.Ports[number], name, strconv.Itoa(int(number))), Lit: b.Functions[v], Number: logic.Var(number)}
		if b.wins(v.Pos()) {
			c.Outputs = append(c.Outputs, port)
		} else {
			c.Inputs = append(c.Inputs, port)
		}
	}
	return c
}

// OuterMove returns, after Finish, the values of the input's outermost block if
// that is the winner's. Its functions have no inputs, and so are constants.
func (b *Builder) OuterMove() []qdimacs.Lit {
	block := b.f.Names.Outer
	if block.Quantifier != b.winner {
		return nil
	}
	var move []qdimacs.Lit
	for _, number := range block.Vars {
		v, _ := b.f.Names.Lookup(number)
		move = append(move, b.f.Names.Of(v.Pos().NotIf(b.Functions[v] == aiger.False)))
	}
	return move
}
