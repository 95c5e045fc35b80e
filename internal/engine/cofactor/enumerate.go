package cofactor

// Counterexample-guided enumeration computes ∃X f for many variables X at once. A SAT solver looks
// for a model of f that satisfies none of the cofactors found so far. Substituting the model's
// values for X in f gives another cofactor. When no such model is left, ∃X f is the disjunction of
// the cofactors. The method is efficient if a few assignments of X suffice for all assignments of
// the outer variables.
//
// See Ganai, Gupta and Ashar, "Efficient SAT-based Unbounded Symbolic Model Checking Using Circuit
// Cofactoring" (ICCAD 2004).

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
)

// enumerate eliminates a set of variables of the innermost block by enumerating cofactors with a
// SAT solver. The set is the variable with the smallest fanout cone, and all variables of the block
// that are connected to that variable through conjuncts. enumerate reports whether it finished
// before the circuit reached the size limit. It records no Skolem or Herbrand functions.
func (e *eliminator) enumerate(b block, limit int) (finished bool) {
	q := quantifier{matrix: newMatrix(e.Graph, e.Output.NotIf(b.universal), e.meter)}
	x, _ := newOrder(q.matrix, b.variables, e.variables).cheapest()
	if x == 0 && e.meter.Spent() {
		return false
	}
	q.findComponent(x, b.level)
	conjuncts := q.conjunctsInCone()

	// The SAT solver gets all conjuncts, including the conjuncts that do not read the variables
	// being eliminated. This avoids building a cofactor for an assignment under which the whole
	// conjunction is false anyway.
	solver := sat.New(e.meter)
	encoder := tseitin.New(e.Graph, solver)
	encoder.Require(q.goal(), circuit.Both)
	image := make(circuit.Image, e.Len())
	var negatedCofactors []circuit.Lit
	for e.Edges() <= limit && !e.meter.Spent() && !finished {
		switch solver.Solve() {
		case logic.True:
			for _, n := range q.cone {
				image[n] = circuit.Constant(encoder.Value(n.Pos()))
			}
			q.copyGates(image)
			uncovered := q.conjunctionOf(image, conjuncts).Not()
			encoder.Require(uncovered, circuit.Both)
			negatedCofactors = append(negatedCofactors, uncovered)
		case logic.False:
			q.replace(conjuncts, q.and(negatedCofactors...).Not())
			e.Output = q.goal().NotIf(b.universal)
			finished = true
		case logic.Open:
		}
	}
	e.simplify()
	return finished
}
