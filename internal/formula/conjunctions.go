package formula

import (
	"slices"

	"qprep/internal/base/logic"
)

// conjunction is the range of the arena that holds the clauses of one AND gate of the input
// circuit. It is reset to the empty range as soon as one of these clauses is removed.
type conjunction struct{ first, end Ref }

// Declare records that v is the conjunction of the inputs, which saves searching for the gate later.
// It does nothing unless the oldest clauses of v are adjacent in the arena, and are exactly the
// encoding (¬v ∨ a)(¬v ∨ b)…(¬a ∨ ¬b ∨ … ∨ v) in this order.
func (f *Formula) Declare(v Var, inputs []Lit) {
	if len(inputs) == 0 || f.Count(v.Neg()) == 0 {
		return
	}
	first := f.Occurrences(v.Neg())[0]
	c := first
	f.clause = f.clause[:0]
	for _, input := range inputs {
		if !f.isClause(c, v.Neg(), input) {
			return
		}
		c = f.after(c)
		f.clause = append(f.clause, input.Not())
	}
	f.clause = append(f.clause, v.Pos())
	if !f.isClause(c, f.clause...) {
		return
	}
	gate := conjunction{first: first, end: f.after(c)}
	f.conjunctions = logic.Extend(f.conjunctions, f.Vars())
	f.conjunctions[v] = gate
	for member := gate.first; member < gate.end; member = f.after(member) {
		f.Set(member, declared)
	}
}

// isClause reports whether the formula has a clause at c, with exactly these literals in this order.
func (f *Formula) isClause(c Ref, lits ...Lit) bool {
	return c < f.End() && !f.Removed(c) && slices.Equal(f.Lits(c), lits)
}

// Declared looks up the AND gate that Declare recorded for v, and appends the gate's clauses to
// `clauses`. The binary clauses come first, and the long clause last. Declared appends nothing if
// no gate was recorded, or if one of the gate's clauses has been removed.
func (f *Formula) Declared(clauses []Ref, v Var) []Ref {
	if int(v) >= len(f.conjunctions) {
		return clauses
	}
	gate := f.conjunctions[v]
	for c := gate.first; c < gate.end; c = f.after(c) {
		clauses = append(clauses, c)
	}
	return clauses
}

// conjunctionAt returns the recorded AND gate that the clause c belongs to, or nil if there is no
// such gate. lits must be the literals of c.
func (f *Formula) conjunctionAt(c Ref, lits []Lit) *conjunction {
	for _, l := range lits {
		gate := &f.conjunctions[l.Var()]
		if gate.first <= c && c < gate.end {
			return gate
		}
	}
	return nil
}

// relocateConjunction updates a gate's range in the arena when compaction moves the gate's first
// clause. For any other clause it does nothing.
func (f *Formula) relocateConjunction(from, to Ref, lits []Lit) {
	if gate := f.conjunctionAt(from, lits); gate != nil && gate.first == from {
		*gate = conjunction{first: to, end: to + gate.end - from}
	}
}
