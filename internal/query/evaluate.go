package query

// This file finds the gates that a literal depends on, and evaluates gates under an assignment.

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// cone returns the gates in the cone of influence of `roots`, as ascending indices into s.gates. If
// skip(g) is true, gate g is left out and its inputs are not visited. A nil `skip` leaves out no
// gate.
func (s *Solver) cone(roots []qdimacs.Lit, skip func(qdimacs.Var) bool) []int {
	var found []int
	// seen marks the visited gates. It uses one bit for each gate, so it is cheap to allocate even
	// if the solver has many gates.
	seen := make([]uint64, len(s.gates)/64+1)
	visit := func(lits []qdimacs.Lit) {
		for _, l := range lits {
			at := s.gateAt(l.Var())
			if at < 0 || seen[at/64]>>(at%64)&1 == 1 || skip != nil && skip(l.Var()) {
				continue
			}
			seen[at/64] |= 1 << (at % 64)
			found = append(found, at)
		}
	}
	visit(roots)
	for next := 0; next < len(found); next++ {
		visit(s.gates[found[next]].Inputs)
	}
	slices.Sort(found)
	return found
}

// Assigned collects literals into a map from each variable to its literal. It leaves out literals
// whose variables are not in the prefix.
func (s *Solver) Assigned(lits ...[]qdimacs.Lit) problem.Values {
	values := problem.Values{}
	for _, l := range slices.Concat(lits...) {
		if s.Has(l.Var()) {
			values[l.Var()] = l
		}
	}
	return values
}

// evaluation has the values of the gates that have been evaluated under an assignment.
type evaluation struct {
	variables problem.Values
	gates     problem.Values
}

func (e evaluation) lacks(l qdimacs.Lit) bool {
	return !e.variables.Has(l.Var()) && !e.gates.Has(l.Var())
}

func (e evaluation) holds(l qdimacs.Lit) bool {
	return e.variables[l.Var()] == l || e.gates[l.Var()] == l
}

// evaluate computes the value of the gate g and stores it in e.gates. It does nothing if an input
// of g has no value, or if g is a quantifier gate.
func (e evaluation) evaluate(g qcir.Gate) {
	if len(g.Bound) == 0 && !slices.ContainsFunc(g.Inputs, e.lacks) {
		e.gates[g.Output] = problem.Signed(g.Output, problem.Evaluate(g, e.holds))
	}
}

// Evaluate returns the number whose bits are the values of some variables or gates, least
// significant first.
func (s *Solver) Evaluate(values problem.Values, bits ...qdimacs.Lit) (*big.Int, error) {
	if err := s.checkKnown(bits...); err != nil {
		return nil, err
	}
	cone := s.cone(bits, nil)
	// The variables that `bits` depend on are collected in `read`. A gate of the formula that the
	// solver started with counts as a variable here.
	read := map[qdimacs.Var]bool{}
	s.noteInputs(read, bits)
	for _, at := range cone {
		s.noteInputs(read, s.gates[at].Inputs)
	}
	e := evaluation{variables: values, gates: problem.Values{}}
	inputs := slices.Sorted(maps.Keys(read))
	if slices.ContainsFunc(inputs, func(v qdimacs.Var) bool { return !s.Has(v) }) {
		for _, g := range s.given.Gates {
			e.evaluate(g)
		}
	}
	for _, v := range inputs {
		if e.lacks(qdimacs.Lit(v)) {
			const format = "the move does not give %s a value; a strategy gives later moves"
			return nil, fmt.Errorf(format, s.Name(v))
		}
	}
	for _, at := range cone {
		e.evaluate(s.gates[at])
	}
	number := new(big.Int)
	for position, l := range slices.Backward(bits) {
		if e.holds(l) {
			number.SetBit(number, position, 1)
		}
	}
	return number, nil
}

// noteInputs adds the variables of the literals to `set`. It skips the literals of gates that were
// added to the solver.
func (s *Solver) noteInputs(set map[qdimacs.Var]bool, lits []qdimacs.Lit) {
	for _, l := range lits {
		if !s.wasGate(l.Var()) {
			set[l.Var()] = true
		}
	}
}
