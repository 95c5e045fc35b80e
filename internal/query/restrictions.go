package query

// A running incremental session can accept a new clause only if the clause is over frozen
// variables. A requirement such as a ∨ ¬b, or x ≠ 5 for a word x, is a gate. This file expands a
// small gate into clauses over variables by the distributive law, so that adding such a requirement
// does not force a new session.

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

// asRestrictions converts clauses, which may contain gates, into equivalent clauses over frozen
// variables. ok is false if a clause depends on a variable that is not frozen, or if its gates are
// too large to expand.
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

// literal returns clauses over frozen variables whose conjunction is equivalent to l.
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
	// signed has the gate's inputs. Each is negated if l is the gate's negative literal.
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

// disjunction returns clauses that are equivalent to the disjunction of the literals. It expands
// each literal into clauses, and applies the distributive law.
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
