package failedlit

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/sat/matrix"
	"qprep/qbcp"
)

// SAT is SAT-based failed-literal detection (Lonsing and Biere, SAT 2011, section 3).
//
// Idea: a literal that is true in every model of the matrix, quantifiers aside, is necessary. These
// literals are the matrix's backbone. The literals of a first model are the candidates. One
// incremental solver tests each candidate, and every further model rules out the candidates that it
// falsifies.
//
// Example: the matrix (x ∨ u ∨ y)(x ∨ u ∨ ¬y)(x ∨ ¬u ∨ y)(x ∨ ¬u ∨ ¬y) implies x, although the
// probe ¬x propagates nothing.
//
// Soundness: adding a clause that the matrix implies changes no model. An implied universal literal
// refutes the formula. The units are assigned together at the end, because the pure rule that
// follows them changes the models, and so makes the solver stale.
//
// Cost: up to one SAT call for each variable, each within a share of the budget. It is the last pass
// of each round.
type SAT struct {
	f *formula.Formula
	// next is the variable at which the next call of Run starts. The previous call ran out of
	// budget there.
	next logic.Var
}

// NewSAT returns a value whose Run method applies SAT-based failed-literal detection to the
// propagator's formula.
func NewSAT(propagator *qbcp.Propagator) *SAT { return &SAT{f: propagator.F} }

// Run finds and assigns backbone literals, as far as the work budget allows. It returns true if it
// reached a fixed point, so that another call would change nothing.
func (t *SAT) Run() (complete bool) {
	f := t.f
	solver := matrix.Load(f, matrix.Deriving)
	if solver == nil {
		return false
	}
	var units []logic.Lit
	// The solver's lemmas are kept in the proof only if they lead to a unit or a refutation.
	f.Proof.Tentatively(func() bool {
		f.Tally.Probes++
		satisfiable := solver.Solve()
		if satisfiable == logic.False {
			f.Add()
			return true
		}
		if satisfiable == logic.True {
			complete = t.testCandidates(solver)
		}
		units = unitsOf(solver)
		// If a proved literal is universal, its unit clause reduces to the empty clause. So this
		// loop also refutes the formula in that case.
		for _, l := range units {
			f.Add(l)
		}
		solver.RetractLemmas()
		return len(units) > 0
	})
	for _, l := range units {
		f.AssignUnit(l)
	}
	f.Settle()
	return complete && len(units) == 0
}

// testCandidates tests which literals of the SAT solver's current model are in the backbone. It
// reports whether every literal was either proved or ruled out. The solver keeps the proved
// literals as units.
func (t *SAT) testCandidates(solver *matrix.Solver) bool {
	f := t.f
	first, _ := slices.BinarySearch(solver.Vars, t.next)
	model := solver.Model()
	critical := t.criticalVariables(solver)
	candidates := slices.Concat(model[first:], model[:first])
	candidates = slices.DeleteFunc(candidates, func(l logic.Lit) bool { return !critical[l.Var()] })
	share := max(f.Meter.Left()/tuning.BackboneShares, work.Ticks(1))
	complete := true
	for len(candidates) > 0 {
		l := candidates[0]
		t.next = solver.Outside(l).Var()
		if f.Meter.Spent() {
			return false
		}
		candidates = candidates[1:]
		if solver.Fixed(l) != logic.Open {
			continue
		}
		f.Tally.Probes++
		var falsifiable logic.Value
		f.Meter.Within(share, func() { falsifiable = solver.Solve(l.Not()) })
		switch {
		case falsifiable == logic.True:
			candidates = slices.DeleteFunc(candidates, func(k logic.Lit) bool { return !solver.Value(k) })
			// Set the solver's phases so that its next model tends to falsify the remaining
			// backbone candidates. Each falsified candidate is ruled out without a SAT call of its
			// own.
			solver.Reset()
			for _, k := range candidates {
				solver.Prefer(k.Not())
			}
			f.Meter.Add(len(candidates))
		case falsifiable == logic.Open:
			complete = false
		case f.Universal(solver.Outside(l)):
			// An implied universal refutes the formula, so no further candidate matters.
			return true
		}
	}
	return complete
}

// criticalVariables returns a slice that is indexed by the SAT solver's variables. An entry is true
// if, in the current model, the variable has the only true literal of some clause. Any other
// variable could be flipped, and so is not in the backbone.
func (t *SAT) criticalVariables(solver *matrix.Solver) []bool {
	critical := make([]bool, len(solver.Vars))
	for c := range t.f.Clauses() {
		lastTrue := logic.NoLit
		trueCount := 0
		for _, l := range t.f.Lits(c) {
			if inSolver := solver.Inside(l); solver.Value(inSolver) {
				lastTrue = inSolver
				trueCount++
			}
		}
		if trueCount == 1 {
			critical[lastTrue.Var()] = true
		}
	}
	return critical
}

// unitsOf returns the literals that the solver has proved, as literals of the formula.
func unitsOf(solver *matrix.Solver) []logic.Lit {
	var units []logic.Lit
	for v := range logic.Var(len(solver.Vars)) {
		if value := solver.Fixed(v.Pos()); value != logic.Open {
			units = append(units, solver.Outside(v.Pos().NotIf(value == logic.False)))
		}
	}
	return units
}
