package cofactor

// Counterexample-guided enumeration eliminates many variables X at once. A SAT solver looks for a
// model of f that the cofactors so far do not cover. The model's values for X give another cofactor.
// When no such model is left, ∃X f is the disjunction of the cofactors. That pays if a few values of
// X serve for all values of the outer variables.
//
// See Ganai, Gupta and Ashar, "Efficient SAT-based Unbounded Symbolic Model Checking Using Circuit
// Cofactoring" (ICCAD 2004).

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
)

// enumerate eliminates the cheapest variable of the innermost block, and all variables of the block
// that are connected to it through conjuncts. It reports whether it finished before the cofactors
// reached the size limit. It records no functions.
func (e *eliminator) enumerate(b block, limit int) (finished bool) {
	q := quantifier{matrix: newMatrix(e.Graph, e.Output.NotIf(b.universal), e.meter)}
	x, _ := newOrder(q.matrix, b.variables, e.variables).cheapest()
	q.findComponent(x, b.level)
	conjuncts := q.conjunctsInCone()

	// The solver gets all conjuncts, including those that do not read the eliminated variables. No
	// cofactor is then built for an assignment that falsifies the goal anyway.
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
