package reduce

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// Equivalences finds the literals that imply each other through binary clauses,
// as the strongly connected components of their graph, and replaces each by the
// outermost of its class.
//
// See Aspvall, Plass and Tarjan, "A Linear-Time Algorithm for Testing the Truth of Certain
// Quantified Boolean Formulas" (IPL 1979).
type Equivalences struct {
	// Once ends Run after one search. Otherwise it searches again for the classes
	// that substitution has made, which can take many passes over the formula.
	Once bool

	propagator *qbcp.Propagator
	f          *formula.Formula
	// searched is the flag of the binary clauses that a search has started from.
	searched formula.Flag
}

// NewEquivalences returns the technique for the propagator's formula.
func NewEquivalences(propagator *qbcp.Propagator) *Equivalences {
	return &Equivalences{propagator: propagator, f: propagator.F, searched: formula.NewFlag(propagator.F)}
}

// Run works within the budget and reports whether it reached its fixed point.
func (e *Equivalences) Run() bool {
	f := e.f
	const perVar, perClause = 40, 16
	for !f.Halted() && f.Memory.Affords(int64(f.Vars())*perVar+int64(f.NumClauses())*perClause) {
		version := f.Version()
		classes, complete := e.findClasses()
		e.merge(classes)
		e.propagator.Propagate()
		if f.Version() == version || e.Once {
			return complete && f.Version() == version
		}
	}
	return false
}

// findClasses searches from the binary clauses that are new, as a new class must
// have one. It returns the classes, each ended by NoLit, and whether it got through.
func (e *Equivalences) findClasses() (classes []logic.Lit, complete bool) {
	f := e.f
	var graph *implications
	for c := range f.Clauses() {
		if f.Size(c) != 2 || f.Has(c, e.searched) {
			continue
		}
		if graph == nil {
			graph = newImplications(f)
		}
		// A cycle through the clause's other edge is the mirror image of one through this.
		if !graph.search(f.Lits(c)[0], f.Meter) {
			return graph.classes, false
		}
		f.Set(c, e.searched)
		classes = graph.classes
	}
	return classes, true
}

func (e *Equivalences) merge(classes []logic.Lit) {
	f := e.f
	representative := logic.NoLit
	for i, l := range classes {
		if representative == logic.NoLit && !f.Decided() {
			representative = e.elect(classes[i:][:slices.Index(classes[i:], logic.NoLit)])
		}
		switch {
		case f.Decided() || f.Meter.Interrupted():
			return
		case l == logic.NoLit:
			representative = logic.NoLit
		case l != representative:
			equate(f, l, representative, nil)
			f.Tidy()
		}
	}
}

// elect returns the literal that stands for a class. If the class has both signs of a
// variable, it refutes the formula.
func (e *Equivalences) elect(class []logic.Lit) logic.Lit {
	f := e.f
	representative := class[0]
	for _, l := range class {
		if l == class[0].Not() {
			f.Add(l)
			f.Add()
			break
		}
		if represents(f, l, representative) {
			representative = l
		}
	}
	return representative
}

// represents reports whether a should stand for b. The outer one must: the
// inner one's player can copy it, but not the other way round.
func represents(f *formula.Formula, a, b logic.Lit) bool {
	if f.Rank(a) != f.Rank(b) {
		return f.Rank(a) < f.Rank(b)
	}
	if f.Frozen(a) != f.Frozen(b) {
		return f.Frozen(a)
	}
	return a < b
}

// replaceable reports whether one of two equivalent literals may go.
func replaceable(f *formula.Formula, a, b logic.Lit) bool {
	return !f.Frozen(a) || !f.Frozen(b) || f.Universal(a)
}

// equate replaces one of two equivalent literals by the other. That they are
// follows by unit propagation, given values for the cases. If the inner one is
// universal, reduction of the two binary clauses refutes the formula instead.
func equate(f *formula.Formula, a, b logic.Lit, cases []logic.Lit) {
	if !replaceable(f, a, b) {
		return
	}
	if represents(f, a, b) {
		a, b = b, a
	}
	// In a DQBF, two equal functions can read only what both may.
	if !f.Universal(b) && !f.Universal(a) && !f.Sees(a, b) {
		if f.Needs(evidence.DQRAT) {
			return
		}
		f.MoveOutward(b.Var(), f.Needed(b, []logic.Lit{a}))
	}
	addBoth(f, a, b, cases)
	if !f.Universal(a) {
		f.Substitute(a, b)
	} else {
		f.Add()
	}
}

func addBoth(f *formula.Formula, a, b logic.Lit, cases []logic.Lit) {
	for _, clause := range [...][2]logic.Lit{{a, b.Not()}, {a.Not(), b}} {
		f.Proof.ByCases(clause[:], cases, func() { f.Add(clause[:]...) })
	}
}
