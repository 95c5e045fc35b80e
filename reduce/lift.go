package reduce

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Lifter probes both values of each variable. What both imply is a unit, and
// what follows the variable is equivalent to it.
//
// The probes run on the abstraction up to the variable's block and without the
// pure rule. Only then is "the probe implies this" a clause of the formula's.
//
// See Le Berre, "Exploiting the Real Power of Unit Propagation Lookahead" (SAT 2001).
type Lifter struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	p          *qbcp.Prober
	scan       formula.Scan

	first        formula.Marks
	units, equal []logic.Lit
}

// NewLifter returns the technique for the propagator's formula.
func NewLifter(propagator *qbcp.Propagator) *Lifter {
	return &Lifter{propagator: propagator, f: propagator.F}
}

// Run works within the budget and reports whether it reached its fixed point.
func (t *Lifter) Run() bool {
	t.p = t.propagator.Prober()
	if t.p == nil {
		return false
	}
	t.first.Fit(t.f)
	return t.scan.Vars(t.f, func(v logic.Var) {
		version := t.f.Version()
		t.lift(v.Pos())
		if t.f.Version() != version {
			t.propagator.Propagate()
		}
	})
}

func (t *Lifter) lift(l logic.Lit) {
	f := t.f
	p := t.p
	if !t.probe(l) || len(p.Trail()) == 1 {
		return
	}
	t.first.Reset(p.Trail()[1:]...)
	if !t.probe(l.Not()) {
		return
	}
	t.units = t.units[:0]
	t.equal = t.equal[:0]
	for _, k := range p.Trail()[1:] {
		if t.first.Has(k) {
			t.units = append(t.units, k)
		} else if t.first.Has(k.Not()) {
			t.equal = append(t.equal, k.Not())
		}
	}
	for i := range t.units {
		f.Proof.ByCases(t.units[i:i+1], []logic.Lit{l}, func() { f.Add(t.units[i]) })
	}
	// Each substitution may change which literal stands for the class.
	for _, k := range t.equal {
		if f.Decided() {
			return
		}
		equate(f, l, k, nil)
		if replaceable(f, k, l) && represents(f, k, l) {
			l = k
		}
	}
	for _, k := range t.units {
		f.AssignUnit(k)
	}
	f.Settle()
}

// probe reports whether l propagates without a conflict. If not, everything
// follows from l, and so its negation is lifted.
func (t *Lifter) probe(l logic.Lit) bool {
	f := t.f
	p := t.p
	p.Begin(p.Sound(f.Level(l)), formula.NoRef)
	p.Assume(l)
	if p.Propagate() {
		return true
	}
	// The open universals reduce away, but they are part of the winning move.
	clause := []logic.Lit{l.Not()}
	for _, k := range f.Lits(p.Conflict()) {
		if p.Value(k) == logic.Open {
			clause = append(clause, k)
		}
	}
	f.Add(clause...)
	f.AssignUnit(l.Not())
	f.Settle()
	return false
}
