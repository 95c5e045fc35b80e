package reduce

// Equivalent-literal substitution (equiv) finds the literals that imply each other through binary
// clauses. They form the strongly connected components of the implication graph. Each literal is
// replaced by the representative of its class.
//
// Example: (¬a ∨ b)(¬b ∨ c)(¬c ∨ a) make a, b and c equivalent, so a replaces b and c.
//
// Soundness: the outermost variable represents its class. If a universal is equivalent to another
// universal or to an outer variable, the formula is false.
//
// Cost: one search is linear in the binary clauses. It is an incremental pass, and searches only
// from binary clauses that are new.
//
// See Aspvall, Plass and Tarjan, "A Linear-Time Algorithm for Testing the Truth of Certain
// Quantified Boolean Formulas" (IPL 1979).

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Equivalences applies equivalent-literal substitution to a formula.
type Equivalences struct {
	// Once, if set, makes Run stop after one search for equivalent literals. Otherwise Run also
	// looks for the equivalences that its own substitutions have created, which can take many
	// passes over the formula.
	Once bool

	propagator *qbcp.Propagator
	f          *formula.Formula
	// searched is a clause flag. It marks each binary clause from which a search for equivalent
	// literals has already started.
	searched formula.Flag
	// graph is the implication graph of the binary clauses. It is rebuilt for each search, and is
	// kept here only to reuse its memory.
	graph implicationGraph
}

// NewEquivalences returns a value whose Run method applies equivalent-literal substitution to the
// propagator's formula.
func NewEquivalences(propagator *qbcp.Propagator) *Equivalences {
	f := propagator.F
	return &Equivalences{propagator: propagator, f: f, searched: formula.NewFlag(f)}
}

// Run substitutes equivalent literals, as far as the work budget allows. It returns true if it
// reached a fixed point, so that another call would change nothing.
func (e *Equivalences) Run() bool {
	f := e.f
	for !f.Halted() && f.Memory.Affords(implicationGraphBytes(f)) {
		version := f.Version()
		classes, complete := e.findClasses()
		e.mergeClasses(classes)
		e.propagator.Propagate()
		if f.Version() == version {
			return complete
		}
		if e.Once {
			break
		}
	}
	return false
}

// findClasses returns classes of equivalent literals in one slice, with NoLit after each class. Its
// second result is true if the search for classes was complete. The search starts only from new
// binary clauses, because a new class needs a cycle of implications through a new binary clause.
func (e *Equivalences) findClasses() (classes []logic.Lit, complete bool) {
	f := e.f
	graph := &e.graph
	loaded := false
	for c := range f.Clauses() {
		if f.Size(c) != 2 || f.Has(c, e.searched) {
			continue
		}
		if !loaded {
			graph.load(f)
			loaded = true
		}
		// A binary clause gives two edges of the implication graph, but a search from one of the
		// clause's literals is enough. If one edge lies on a cycle, then negating all literals of
		// that cycle gives a cycle through the other edge.
		if !graph.search(f.Lits(c)[0], f.Meter) {
			return graph.classes, false
		}
		f.Set(c, e.searched)
		classes = graph.classes
	}
	return classes, true
}

// mergeClasses substitutes a representative for the other literals of each class.
func (e *Equivalences) mergeClasses(classes []logic.Lit) {
	f := e.f
	stopped := func() bool { return f.Decided() || f.Meter.Interrupted() }
	for len(classes) > 0 && !f.Decided() {
		end := slices.Index(classes, logic.NoLit)
		class := classes[:end]
		classes = classes[end+1:]
		if slices.Contains(class, class[0].Not()) {
			// A literal is equivalent to its negation, so the formula is false. The proof needs the
			// unit clause as a step before the empty clause.
			f.Add(class[0].Not())
			f.Add()
			return
		}
		representative := representativeOf(f, class)
		for _, l := range class {
			if stopped() {
				return
			}
			if l != representative {
				equate(f, l, representative, nil)
				f.Tidy()
			}
		}
		if stopped() {
			return
		}
	}
}

func representativeOf(f *formula.Formula, class []logic.Lit) logic.Lit {
	representative := class[0]
	for _, l := range class {
		if represents(f, l, representative) {
			representative = l
		}
	}
	return representative
}
