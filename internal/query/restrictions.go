package query

// A session can take a clause that is added later only if it is over frozen variables. A requirement
// such as a ∨ ¬b, or x ≠ 5 for a word x, is a gate. Multiplying a small gate out gives clauses over
// variables, so the session survives it.

import (
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// maxExpansionSteps bounds the work of multiplying one clause out, beyond that of reading it. It also
// bounds the depth of the recursion.
const maxExpansionSteps = 2000

// expansion multiplies gates out into clauses over frozen variables.
type expansion struct {
	solver *Solver
	frame  frame
	// stepsLeft is negative once the expansion has failed.
	stepsLeft int
}

// asRestrictions returns clauses over frozen variables that are equivalent to some added clauses.
// It fails if these read another variable, or if their gates are too large.
func (s *Solver) asRestrictions(clauses [][]qdimacs.Lit, fr frame) (restrictions [][]qdimacs.Lit, ok bool) {
	isUnfrozen := func(l qdimacs.Lit) bool { return !fr.has(l.Var()) }
	for _, clause := range clauses {
		if !slices.ContainsFunc(clause, isUnfrozen) {
			restrictions = append(restrictions, clause)
			continue
		}
		e := expansion{solver: s, frame: fr, stepsLeft: maxExpansionSteps + 2*len(clause)}
		restrictions = append(restrictions, e.disjunction(clause...)...)
		if e.stepsLeft < 0 {
			return nil, false
		}
	}
	return restrictions, true
}

// literal returns the clauses of a literal.
func (e *expansion) literal(l qdimacs.Lit) [][]qdimacs.Lit {
	e.stepsLeft--
	if e.frame.has(l.Var()) {
		return [][]qdimacs.Lit{{l}}
	}
	at := e.solver.gateAt(l.Var())
	if at < 0 || e.stepsLeft < 0 {
		e.stepsLeft = -1
		return nil
	}
	g := e.solver.gates[at]
	// signed has the inputs, negated if the gate is.
	signed := slices.Clone(g.Inputs)
	if l < 0 {
		for i := range signed {
			signed[i] = -signed[i]
		}
	}
	switch {
	case g.Kind == qcir.Ite:
		return slices.Concat(e.disjunction(-g.Inputs[0], signed[1]), e.disjunction(g.Inputs[0], signed[2]))
	case g.Kind == qcir.Xor && len(signed) == 2:
		return slices.Concat(e.disjunction(g.Inputs[0], signed[1]), e.disjunction(-g.Inputs[0], -signed[1]))
	case g.Kind == qcir.Xor && len(signed) > 2:
		e.stepsLeft = -1
		return nil
	case (g.Kind == qcir.And) == (l > 0):
		// An xor gate with at most one input counts as an or gate.
		return e.conjunction(signed)
	}
	return e.disjunction(signed...)
}

func (e *expansion) conjunction(lits []qdimacs.Lit) (clauses [][]qdimacs.Lit) {
	for _, l := range lits {
		clauses = append(clauses, e.literal(l)...)
	}
	return clauses
}

// disjunction joins one clause of each literal, in all possible ways.
func (e *expansion) disjunction(lits ...qdimacs.Lit) [][]qdimacs.Lit {
	clauses := [][]qdimacs.Lit{{}}
	for _, l := range lits {
		parts := e.literal(l)
		e.stepsLeft -= len(clauses) * len(parts)
		if e.stepsLeft < 0 {
			return nil
		}
		var longer [][]qdimacs.Lit
		for _, clause := range clauses {
			for _, part := range parts {
				longer = append(longer, slices.Concat(clause, part))
			}
		}
		clauses = longer
	}
	return clauses
}
