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
	// Functions gives, for each variable, its function as a literal of Graph. The function of a
	// losing player's variable is an input of Graph. The function of a winning player's variable is
	// the constant false until a solving engine sets it.
	Functions circuit.ByVariable
	// Lemmas help a checker to verify the functions that the engines found.
	Lemmas []aiger.Lemma
	// Refute is a callback that must be set before Finish is called. It solves the circuit c, which
	// is known to be false. Node i of c stands for the variable source[i]. Refute builds Herbrand
	// functions for the universals of c in the graph g, and stores their literals in `functions`.
	// It returns false if it was interrupted.
	Refute func(c circuit.Circuit, source []logic.Var, g *circuit.Graph, functions circuit.ByVariable) bool

	moment formula.Moment
	winner qdimacs.Quantifier
	meter  *work.Meter
	// defined holds pending substitutions. It maps an input of Graph to the literal that will
	// replace this input. `settle` carries out the substitutions when it copies the graph.
	defined map[circuit.Node]circuit.Lit
}

// NewBuilder starts a certificate for a formula whose truth value is known. `moment` is a snapshot
// of the formula. Its reconstruction stack must have been recorded for all variables, and not only
// for the outermost block.
func NewBuilder(moment formula.Moment, truth qdimacs.Truth, meter *work.Meter) *Builder {
	b := &Builder{
		Graph:     circuit.NewGraph(),
		Functions: make(circuit.ByVariable, len(moment.Levels)),
		moment:    moment,
		winner:    truth.Winner(),
		meter:     meter,
		defined:   map[circuit.Node]circuit.Lit{},
	}
	for v, level := range moment.Levels {
		if !b.Wins(logic.Var(v)) {
			b.Functions[v] = b.Graph.Variable(level)
		}
	}
	return b
}

// Wins reports whether v is a variable of the winning player.
func (b *Builder) Wins(v logic.Var) bool {
	return b.moment.Levels[v].Universal() == (b.winner == qdimacs.ForAll)
}

// Finish turns functions that win the simplified formula into functions that win the input. It
// applies the entries of the reconstruction stack, last to first. It returns false if it was stopped.
func (b *Builder) Finish() bool {
	rules := &b.moment.Rules
	for i := rules.Len() - 1; i >= 0 && !b.meter.StoppedAt(i); i-- {
		pivot, guard := rules.Rule(i)
		v := pivot.Var()
		kind := rules.Kind(i)
		switch {
		case kind == witness.Definition && !b.Wins(v):
			// Simplification eliminated the existential v by substituting its definition. The
			// Herbrand functions built so far may read v as an input. Record that the definition
			// must replace this input.
			b.defined[b.Functions[v].Node()] = b.holds(guard).NotIf(pivot.Negative())
			b.Functions[v] = b.Graph.Variable(0)
		case kind == witness.Expansion && b.Wins(v) && i == rules.Unexpanded.At:
			if !b.undoExpansions() {
				return false
			}
		case kind == witness.Rule && b.Wins(v):
			// Apply a reconstruction rule: if the clauses in `guard` are satisfied, `pivot` becomes
			// true. Otherwise it keeps its previous value.
			b.Functions[v] = b.Graph.Or(b.Functions.Of(pivot), b.holds(guard)).NotIf(pivot.Negative())
		}
	}
	if b.Lemmas != nil && b.winner == qdimacs.Exists {
		b.noteGates()
	}
	b.settle()
	return !b.meter.Stopped()
}

// noteGates adds hints for the certificate checker if the input is a circuit. Each gate of the
// input has a Tseitin variable, and the hints state that this variable's Skolem function equals the
// gate's function. The certificate itself omits the Tseitin variables, so without the hints a
// checker would have to prove the whole circuit true in one step.
func (b *Builder) noteGates() {
	var hints []aiger.Hint
	for i := range b.moment.Rules.Gates {
		pivot, guard := b.moment.Rules.Rule(i)
		l := b.Functions.Of(pivot)
		gate := b.holds(guard)
		hints = append(hints,
			aiger.Hint{Cube: []circuit.Lit{l, gate.Not()}},
			aiger.Hint{Cube: []circuit.Lit{l.Not(), gate}})
	}
	b.Note(&aiger.Lemma{Literal: circuit.True, Hints: hints})
}

// holds returns a literal of Graph for the conjunction of the clauses in `guard`, with each
// variable replaced by its current function. A guard is the condition under which a reconstruction
// rule applies.
func (b *Builder) holds(guard witness.Guard) circuit.Lit {
	var clauses []circuit.Lit
	for clause := range guard.Clauses() {
		clauses = append(clauses, circuit.Any(b.Graph, b.Functions, clause))
	}
	b.meter.Add(2 * len(guard))
	return b.Graph.And(clauses...)
}

// settle copies the functions and lemmas to a new graph, and drops the gates that nothing reads.
// While copying, it replaces each input n that has an entry in b.defined by the literal
// b.defined[n].
func (b *Builder) settle() {
	g := circuit.NewGraph()
	image := slices.Repeat(circuit.Image{circuit.NoLit}, b.Graph.Len())
	image[0] = circuit.False
	for v, l := range b.Functions {
		if !b.Wins(logic.Var(v)) {
			image[l.Node()] = g.Variable(0)
		}
	}
	definition := func(n circuit.Node) circuit.Lit { return b.defined[n] }
	moved := func(l circuit.Lit) circuit.Lit {
		return g.Substitute(b.Graph, l.Node(), image, definition).NotIf(l.Negative())
	}
	for v, l := range b.Functions {
		b.Functions[v] = moved(l)
	}
	aiger.MapLemmas(b.Lemmas, moved)
	b.meter.Add(4 * g.Edges())
	b.Graph = g
	clear(b.defined)
}

// Note adds a lemma from a solving engine to the certificate, to speed up checking. It ignores a
// lemma that is nil, or whose proof has too few steps (hints) to help a checker.
func (b *Builder) Note(lemma *aiger.Lemma) {
	if lemma != nil && len(lemma.Hints) >= tuning.LeastHints {
		b.Lemmas = append(b.Lemmas, *lemma)
	}
}
