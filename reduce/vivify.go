package reduce

// Vivification (vivify) shortens a clause by propagation. It assumes the clause's literals false
// one by one, until the other clauses give a conflict or make a literal of the clause true. The
// shorter clause keeps the literals whose assumptions led to this outcome, and the true literal if
// there is one.
//
// Example: with (a ∨ x)(¬x ∨ b), assuming ¬a makes b true. So (a ∨ b ∨ c) becomes (a ∨ b).
//
// Soundness: propagation may apply universal reduction only to variables that are inner to all
// variables of the clause.
//
// Cost: one propagation for each clause of three or more literals. It is a global pass with a
// budget.
//
// See Piette, Hamadi and Saïs, "Vivifying Propositional Clausal Formulae" (ECAI 2008).

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Vivifier shortens the clauses of a formula by vivification.
type Vivifier struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	prober     *qbcp.Prober
	scan       formula.Scan
	topic      formula.Topic
	// lits has the literals of the current clause, in the order in which they are assumed false.
	lits []logic.Lit
	kept []logic.Lit
}

// NewVivifier returns a value whose Run method applies clause vivification to the propagator's
// formula.
func NewVivifier(propagator *qbcp.Propagator) *Vivifier {
	f := propagator.F
	return &Vivifier{propagator: propagator, f: f, topic: formula.NewTopic(f, 0)}
}

// Run shortens clauses by vivification, as far as the work budget allows. It returns true if it
// reached a fixed point, so that another call would change nothing.
func (v *Vivifier) Run() bool {
	v.prober = v.propagator.Prober()
	if v.prober == nil {
		return false
	}
	return v.scan.Clauses(v.f, v.topic, v.vivify)
}

func (v *Vivifier) vivify(c formula.Ref) {
	f := v.f
	prober := v.prober
	if f.Size(c) < 3 {
		return
	}
	v.lits = append(v.lits[:0], f.Lits(c)...)
	slices.SortFunc(v.lits, v.compare)
	f.Meter.Add(2 * len(v.lits))
	prober.Begin(prober.Sound(f.InnermostOf(v.lits)), c)
	v.kept = v.kept[:0]
	for _, l := range prober.Causes(v.falsify()) {
		wasAssumed := prober.Reason(l) == formula.NoRef
		if wasAssumed {
			v.kept = append(v.kept, l.Not())
		}
	}
	if len(v.kept) < len(v.lits) {
		f.Strengthen(c, v.kept)
		v.propagator.Propagate()
	}
}

// compare orders the literals of a clause. Universal literals come last, because the last literals
// are the likeliest to be removed, and removing a universal literal helps most. Otherwise frequent
// literals come first, because they are the likeliest to propagate.
func (v *Vivifier) compare(a, b logic.Lit) int {
	switch {
	case v.f.Universal(a) == v.f.Universal(b):
		return v.f.Count(b) - v.f.Count(a)
	case v.f.Universal(a):
		return 1
	}
	return -1
}

// falsify assumes the literals of the current clause false, one at a time, and propagates each
// assumption. If propagation finds a conflict, falsify returns the conflicting clause. If a literal
// of the current clause becomes true, falsify appends that literal to v.kept, and returns only that
// literal. Otherwise it returns the whole current clause. The caller shortens the clause by finding
// the assumptions that assigned the returned literals.
func (v *Vivifier) falsify() []logic.Lit {
	prober := v.prober
	for i, l := range v.lits {
		switch prober.Value(l) {
		case logic.True:
			v.kept = append(v.kept, l)
			return v.lits[i : i+1]
		case logic.Open:
			prober.Assume(l.Not())
			if !prober.Propagate() {
				return v.f.Lits(prober.Conflict())
			}
		case logic.False:
		}
	}
	return v.lits
}
