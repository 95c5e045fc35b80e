package gate

// The clauses of a parity could define any of its variables. Recovery first gives them to the variable
// with the largest number, which is right if the encoder numbered each gate after its inputs. This
// file is the second attempt, which ignores the numbers. It starts from the variables that no gate can
// define, and accepts a gate once all its inputs are settled.

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// candidate is a gate that waits for its inputs to be settled.
type candidate struct {
	output  logic.Lit
	clauses []formula.Ref
	// waiting counts the inputs that are not yet settled.
	waiting int
}

// forwardSearch is the state of the second attempt. A variable is settled once it is known to be
// undefined, or is defined by settled variables.
type forwardSearch struct {
	*recoverer
	settled []bool
	// readers lists, for each variable, the candidates that have it as an input.
	readers [][]*candidate
	// queue lists the settled variables whose readers have not yet been told.
	queue []logic.Var
}

// defineForward defines the variables that the conjunctions have left undefined.
func (r *recoverer) defineForward(finder *Finder) {
	vars := r.f.Vars()
	s := &forwardSearch{recoverer: r, settled: make([]bool, vars), readers: make([][]*candidate, vars)}
	for v := range logic.Var(vars) {
		if !s.addCandidates(v, finder) {
			s.settle(v)
		}
	}
	s.propagate()
	// Where no gate is ready, the first undefined variable is taken to be a free input.
	for v := range logic.Var(vars) {
		if !s.settled[v] && r.definitions[v].clauses == nil {
			s.settle(v)
			s.propagate()
		}
	}
}

// addCandidates enters the gates that could define v, and reports whether there are any.
func (s *forwardSearch) addCandidates(v logic.Var, finder *Finder) (found bool) {
	if d := s.definitions[v]; d.clauses != nil {
		return s.addCandidate(d.output, d.clauses)
	}
	if !s.definable(v) || s.f.Meter.Spent() {
		return false
	}
	finder.Find(v, func(g *Gate) bool {
		if s.f.MayDependOnAll(v.Pos(), g.Inputs) && !slices.ContainsFunc(g.Clauses, s.isTaken) {
			found = s.addCandidate(g.Output, slices.Clone(g.Clauses)) || found
		}
		return false
	})
	return found
}

// addCandidate enters one gate, and reports whether the gate has an input.
func (s *forwardSearch) addCandidate(output logic.Lit, clauses []formula.Ref) bool {
	c := &candidate{output: output, clauses: clauses}
	for _, clause := range clauses {
		s.f.Meter.Add(2 * s.f.Size(clause))
		for _, l := range s.f.Lits(clause) {
			readers := s.readers[l.Var()]
			isEntered := len(readers) > 0 && readers[len(readers)-1] == c
			if l.Var() != output.Var() && !isEntered {
				s.readers[l.Var()] = append(readers, c)
				c.waiting++
			}
		}
	}
	return c.waiting > 0
}

func (s *forwardSearch) settle(v logic.Var) {
	s.settled[v] = true
	s.queue = append(s.queue, v)
}

// propagate accepts each candidate whose last input has been settled.
func (s *forwardSearch) propagate() {
	for ; len(s.queue) > 0; s.queue = s.queue[1:] {
		for _, c := range s.readers[s.queue[0]] {
			c.waiting--
			v := c.output.Var()
			if c.waiting > 0 || s.settled[v] {
				continue
			}
			if s.definitions[v].clauses == nil {
				if slices.ContainsFunc(c.clauses, s.isTaken) {
					continue
				}
				s.define(c.output, c.clauses, true, true)
			}
			s.settle(v)
		}
	}
}
