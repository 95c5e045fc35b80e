package query

import (
	"maps"
	"slices"

	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Problem returns the solver's current formula, conjoined with the literals in `units`.
func (s *Solver) Problem(units ...qdimacs.Lit) *problem.Problem {
	return s.problemWith(s.clausesWith(units), s.requirements, nil)
}

// clausesWith returns a new slice that holds s.clauses, followed by a unit clause for each literal
// in `units`.
func (s *Solver) clausesWith(units []qdimacs.Lit) [][]qdimacs.Lit {
	return slices.AppendSeq(slices.Clone(s.clauses), slices.Chunk(units, 1))
}

// problemWith returns the conjunction of the solver's initial formula and `clauses`, under the
// current prefix. If `conjuncts` is not nil, the conjunction of its literals replaces the output of
// the initial formula. A requirement with the name n is stored in clauses[named[n]]. The result is
// a circuit if the solver has gates or named variables.
func (s *Solver) problemWith(
	clauses [][]qdimacs.Lit, named map[string]int, conjuncts []qdimacs.Lit,
) *problem.Problem {
	p := *s.given
	p.Prefix = s.Declared().Prefix
	p.Depends = s.Declared().Depends
	p.Names = maps.Clone(s.names)
	if len(s.gates) == 0 && len(s.names) == 0 && !p.IsCircuit() {
		return withMoreClauses(&p, clauses)
	}
	gateNames := map[qdimacs.Var]string{}
	extended := p.Extended(func(gate problem.GateMaker, _ *problem.Fresh, output qdimacs.Lit) qdimacs.Lit {
		clauseGates := s.makeGates(gate, clauses)
		for name, i := range named {
			gateNames[clauseGates[i].Var()] = gateNameFor(name, s.numbers)
		}
		if conjuncts != nil {
			output = gate(qcir.And, conjuncts...)
		}
		if len(clauseGates) == 0 {
			return output
		}
		return gate(qcir.And, append(clauseGates, output)...)
	})
	for i := len(p.Gates); i < len(extended.Gates) && len(gateNames) > 0; i++ {
		extended.Gates[i].Name = gateNames[extended.Gates[i].Output]
	}
	return extended
}

func withMoreClauses(p *problem.Problem, clauses [][]qdimacs.Lit) *problem.Problem {
	if len(clauses) == 0 {
		return p
	}
	var m qdimacs.Matrix
	for clause := range p.Matrix.All() {
		m.Add(clause...)
	}
	for _, clause := range clauses {
		m.Add(clause...)
	}
	return p.WithClauses(m)
}

// makeGates copies the clauses into another circuit as OR gates, and returns the literals of these
// OR gates. If the clauses depend on gates that were added to the solver, those gates are copied
// first. Every new gate is created by calling `gate`.
func (s *Solver) makeGates(gate problem.GateMaker, clauses [][]qdimacs.Lit) []qdimacs.Lit {
	cone := s.cone(slices.Concat(clauses...), nil)
	// copies[i] is the literal of the copy of the gate cone[i].
	copies := make([]qdimacs.Lit, len(cone))
	var buffer []qdimacs.Lit
	renumber := func(lits []qdimacs.Lit) []qdimacs.Lit {
		buffer = append(buffer[:0], lits...)
		for i, l := range lits {
			if s.wasGate(l.Var()) {
				at, _ := slices.BinarySearch(cone, s.gateAt(l.Var()))
				buffer[i] = copies[at]
				if l < 0 {
					buffer[i] = -buffer[i]
				}
			}
		}
		return buffer
	}
	for i, at := range cone {
		copies[i] = gate(s.gates[at].Kind, renumber(s.gates[at].Inputs)...)
	}
	clauseGates := make([]qdimacs.Lit, len(clauses))
	for i, clause := range clauses {
		clauseGates[i] = gate(qcir.Or, renumber(clause)...)
	}
	return clauseGates
}
