package gate

// The clauses of a parity constraint could define any of its variables. Gate recovery first takes
// the variable with the largest number as the output, which is right if the encoder numbered each
// gate after its inputs. This file has the second attempt, which ignores the numbers. It starts
// from the variables that no gate can define, and accepts a gate once each input is either such a
// variable or already defined.

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// candidate is a possible gate. It is accepted once each of its inputs has been defined or is known
// to stay undefined.
type candidate struct {
	output  logic.Lit
	clauses []formula.Ref
	// waiting counts the gate's inputs that are not yet defined, and not yet known to stay
	// undefined.
	waiting int
}

// forwardSearch is the state of the gate recovery that works from the inputs towards the outputs.
// It calls a variable settled once the variable is known to stay undefined, or is defined by a gate
// over settled variables.
type forwardSearch struct {
	*recoverer
	settled []bool
	// readers lists, for each variable, the candidate gates that have the variable as an input.
	readers [][]*candidate
	// queue lists the variables that have just been defined or found to stay undefined. The
	// candidate gates that read these variables have yet to be updated.
	queue []logic.Var
}

// defineForward looks for definitions of the variables that no AND gate defines. It works from the
// inputs towards the outputs.
func (r *recoverer) defineForward(finder *Finder) {
	vars := r.f.Vars()
	s := &forwardSearch{recoverer: r, settled: make([]bool, vars), readers: make([][]*candidate, vars)}
	for v := range logic.Var(vars) {
		if !s.addCandidates(v, finder) {
			s.settle(v)
		}
	}
	s.propagate()
	// The remaining candidate gates wait for each other's outputs. To break these cycles, this loop
	// treats one undefined variable at a time as an input of the circuit.
	for v := range logic.Var(vars) {
		if !s.settled[v] && r.definitions[v].clauses == nil {
			s.settle(v)
			s.propagate()
		}
	}
}

// addCandidates registers each gate that could define v as a candidate, and reports whether there
// is such a gate.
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

// addCandidate registers a possible gate in s.readers, under each of the gate's inputs. It reports
// whether the gate has at least one input.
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

// propagate accepts each candidate gate once all its inputs are defined or known to stay undefined.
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
