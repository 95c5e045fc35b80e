package reduce

// Lifting, a part of the technique named "equiv", probes both values of a variable. A literal that
// both probes imply is a unit. A literal that one probe makes true and the other false is
// equivalent to the variable.
//
// Example: with (¬x ∨ a)(¬x ∨ b)(¬a ∨ ¬b ∨ y)(x ∨ ¬y), the probe x implies y and the probe ¬x
// implies ¬y. So x and y are equivalent, although no cycle of binary clauses shows it.
//
// Soundness: the probes do not use the pure rule, and count the universals outer to the variable as
// existential. Only then is "the probe implies this literal" a consequence of the formula.
//
// Cost: up to two propagations for each variable. It is a global pass with a budget.
//
// See Le Berre, "Exploiting the Real Power of Unit Propagation Lookahead" (SAT 2001).

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Lifter finds units and equivalences by probing both values of each variable.
type Lifter struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	prober     *qbcp.Prober
	scan       formula.Scan

	// impliedByFirst has the literals that were implied by probing a variable's positive literal.
	// They are compared with the literals that the negative literal implies.
	impliedByFirst formula.Marks
	units          []logic.Lit
	equivalents    []logic.Lit
}

// NewLifter returns a value whose Run method applies probing of both values of each variable to the
// propagator's formula.
func NewLifter(propagator *qbcp.Propagator) *Lifter {
	return &Lifter{propagator: propagator, f: propagator.F}
}

// Run probes both values of each variable, as far as the work budget allows. It returns true if it
// reached a fixed point, so that another call would change nothing.
func (t *Lifter) Run() bool {
	t.prober = t.propagator.Prober()
	if t.prober == nil {
		return false
	}
	t.impliedByFirst.Fit(t.f)
	return t.scan.Vars(t.f, func(v logic.Var) {
		version := t.f.Version()
		if t.probeBoth(v.Pos()) {
			t.apply(v.Pos())
		}
		if t.f.Version() != version {
			t.propagator.Propagate()
		}
	})
}

// probeBoth probes l and ¬l. It stores the literals that both probes imply in t.units, and the
// literals that are equivalent to l in t.equivalents. It returns false if a probe ended in a
// conflict, or if l implied nothing.
func (t *Lifter) probeBoth(l logic.Lit) bool {
	if !t.probe(l) || len(t.implied()) == 0 {
		return false
	}
	t.impliedByFirst.Reset(t.implied()...)
	if !t.probe(l.Not()) {
		return false
	}
	t.units = t.units[:0]
	t.equivalents = t.equivalents[:0]
	for _, k := range t.implied() {
		if t.impliedByFirst.Has(k) {
			t.units = append(t.units, k)
		} else if t.impliedByFirst.Has(k.Not()) {
			t.equivalents = append(t.equivalents, k.Not())
		}
	}
	return true
}

// implied returns the literals that the latest probe made true, without the probed literal.
func (t *Lifter) implied() []logic.Lit { return t.prober.Trail()[1:] }

// apply assigns the units and substitutes the equivalent literals that the probes of l found.
func (t *Lifter) apply(l logic.Lit) {
	f := t.f
	for i, unit := range t.units {
		f.Proof.ByCases(t.units[i:i+1], []logic.Lit{l}, func() { f.Add(unit) })
	}
	representative := l
	for _, k := range t.equivalents {
		if f.Decided() {
			return
		}
		equate(f, representative, k, nil)
		if mayEquate(f, k, representative) && represents(f, k, representative) {
			representative = k
		}
	}
	for _, unit := range t.units {
		f.AssignUnit(unit)
	}
	f.Settle()
}

// probe reports whether l propagates without a conflict. If l is a failed literal, probe assigns its
// negation.
func (t *Lifter) probe(l logic.Lit) bool {
	f := t.f
	prober := t.prober
	prober.Begin(prober.Sound(f.Level(l)), formula.NoRef)
	prober.Assume(l)
	if prober.Propagate() {
		return true
	}
	// Learn ¬l together with the unassigned literals of the conflicting clause, which are all
	// universal. f.Add removes these universal literals by universal reduction. If the formula
	// turns out false, the universal player's winning move may need their values, so f.Add must see
	// and record them.
	learnt := []logic.Lit{l.Not()}
	for _, k := range f.Lits(prober.Conflict()) {
		if prober.Value(k) == logic.Open {
			learnt = append(learnt, k)
		}
	}
	f.Add(learnt...)
	f.AssignUnit(l.Not())
	f.Settle()
	return false
}
