// Package certificate builds winning strategies as circuits: Skolem
// functions for a true formula, Herbrand functions for a false one.
package certificate

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/internal/formula"
	"qprep/internal/formula/witness"
	"qprep/qdimacs"
)

// Builder holds a function for every variable of a working formula.
type Builder struct {
	Graph *circuit.Graph
	// Functions has an input for each variable of the loser. The winner's are
	// false until an engine sets them.
	Functions circuit.ByVariable
	// Lemmas help a checker with the functions of the engines.
	Lemmas []aiger.Lemma
	// Refute must be set before Finish. It solves a false circuit whose first nodes are the variables in source, and
	// gives the universal ones their functions in a graph. It reports whether it got through.
	Refute func(c circuit.Circuit, source []logic.Var, g *circuit.Graph, functions circuit.ByVariable) bool

	moment formula.Moment
	winner qdimacs.Quantifier
	meter  *work.Meter
	// defined has what some inputs of the graph have turned out to stand for.
	defined map[circuit.Node]circuit.Lit
}

// NewBuilder starts a certificate for a formula of known truth value, which has recorded all rules.
func NewBuilder(moment formula.Moment, truth qdimacs.Truth, meter *work.Meter) *Builder {
	b := &Builder{Graph: circuit.NewGraph(), Functions: make(circuit.ByVariable, len(moment.Levels)), moment: moment, winner: truth.Winner(), meter: meter, defined: map[circuit.Node]circuit.Lit{}}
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
	rules := &b.moment.Rules
	for i := rules.Len() - 1; i >= 0 && !b.meter.StoppedAt(i); i-- {
		pivot, guard := rules.Rule(i)
		v := pivot.Var()
		switch kind := rules.Kind(i); {
		case kind == witness.Definition && !b.Wins(v):
			b.defined[b.Functions[v].Node()] = b.holds(guard).NotIf(pivot.Negative())
			b.Functions[v] = b.Graph.Variable(0)
		case kind == witness.Expansion && b.Wins(v) && i == rules.Unexpanded.At:
			if !b.undoExpansions() {
				return false
			}
		case kind == witness.Rule && b.Wins(v):
			b.Functions[v] = b.Graph.Or(b.Functions.Of(pivot), b.holds(guard)).NotIf(pivot.Negative())
		}
	}
	if b.Lemmas != nil && b.winner == qdimacs.Exists {
		b.noteGates()
	}
	b.settle()
	return !b.meter.Stopped()
}

// noteGates adds the hints that the function of each gate of a circuit input agrees with those of the gate's inputs. A
// checker does not get these functions otherwise, and would have to see the whole circuit true at once.
func (b *Builder) noteGates() {
	var hints []aiger.Hint
	for i := range b.moment.Rules.Gates {
		pivot, guard := b.moment.Rules.Rule(i)
		l := b.Functions.Of(pivot)
		gate := b.holds(guard)
		hints = append(hints, aiger.Hint{Cube: []circuit.Lit{l, gate.Not()}}, aiger.Hint{Cube: []circuit.Lit{l.Not(), gate}})
	}
	b.Note(&aiger.Lemma{Literal: circuit.True, Hints: hints})
}

func (b *Builder) holds(guard witness.Guard) circuit.Lit {
	var clauses []circuit.Lit
	for clause := range guard.Clauses() {
		clauses = append(clauses, circuit.Any(b.Graph, b.Functions, clause))
	}
	b.meter.Add(2 * len(guard))
	return b.Graph.And(clauses...)
}

// settle moves the functions to a new graph, with the definitions put in and nothing that they do not read.
func (b *Builder) settle() {
	g := circuit.NewGraph()
	image := slices.Repeat(circuit.Image{circuit.NoLit}, b.Graph.Len())
	image[0] = circuit.False
	for v, l := range b.Functions {
		if !b.Wins(logic.Var(v)) {
			image[l.Node()] = g.Variable(0)
		}
	}
	moved := func(l circuit.Lit) circuit.Lit {
		return g.Substitute(b.Graph, l.Node(), image, func(n circuit.Node) circuit.Lit { return b.defined[n] }).NotIf(l.Negative())
	}
	for v, l := range b.Functions {
		b.Functions[v] = moved(l)
	}
	aiger.MapLemmas(b.Lemmas, moved)
	b.meter.Add(4 * g.Edges())
	b.Graph = g
	clear(b.defined)
}

// Note keeps an engine's lemma, unless that is nil or so short that a checker does as well without it.
func (b *Builder) Note(lemma *aiger.Lemma) {
	if lemma != nil && len(lemma.Hints) >= tuning.LeastHints {
		b.Lemmas = append(b.Lemmas, *lemma)
	}
}
