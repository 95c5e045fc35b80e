package query

// Once the incremental engines are running, they can accept a new clause only if all its variables
// are frozen (assumed, or in the first player's move). But a requirement such as a ∨ ¬b, or x ≠ 5
// for a bit-vector x, is stored as a gate. This file expands a small gate into clauses over
// variables by the distributive law, so that adding such a requirement does not force a restart of
// the engines.

import (
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// maxExpansionSteps limits the work of converting a clause that contains gates into CNF by the
// distributive law. A clause with n literals may take maxExpansionSteps + 2n steps. The limit also
// bounds the depth of the recursion.
const maxExpansionSteps = 2000

// expansion is the state for converting gates into CNF by the distributive law. The resulting
// clauses may contain only frozen variables, which are the variables that simplification keeps.
type expansion struct {
	solver *Solver
	frame  frame
	// stepsLeft is the remaining work budget for converting gates into clauses. It is negative once
	// the conversion has failed.
	stepsLeft int
}

// asRestrictions converts clauses, which may contain gates, into equivalent clauses that contain
// only variables of fr.frozen. It returns ok == false if a clause depends on any other variable, or
// if the clause's gates are too large to expand.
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

// literal returns a CNF that is equivalent to l, which is a literal of a variable or gate. The CNF
// may contain only the variables in e.frame.frozen. If the conversion fails, e.stepsLeft becomes
// negative.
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
		// Here l is an AND gate, a negated OR gate, or a negated XOR gate with at most one input.
		// In each case l is the conjunction of the literals in `signed`.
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
