package reduce

// Trivial truth and trivial falsity (trivial) decide, by SAT calls, the formulas in which one player
// wins without looking at the other's moves. Once no universal is left, that is every formula.
//
// Example: ∀u ∃a ∃b (u ∨ a)(¬u ∨ b) is trivially true, by a = b = 1. ∀u ∃a (u ∨ a)(u ∨ ¬a) is
// trivially false, by u = 0.
//
// Soundness: the formula is true if the clauses are satisfiable without their universal literals.
// It is false if some assignment of all universals makes the matrix unsatisfiable.
//
// Cost: one SAT call for truth, and up to tuning.FalsityTries calls for falsity, within a budget. It
// is the last global pass, and gets a larger budget once no universal is left.
//
// See Cadoli, Giovanardi and Schaerf, "An Algorithm to Evaluate Quantified Boolean Formulae"
// (AAAI 1998).

import (
	"math/rand/v2"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/sat/matrix"
	"qprep/qbcp"
)

// Trivial tests for trivial truth and trivial falsity.
type Trivial struct{ f *formula.Formula }

// NewTrivial returns a value whose Run method applies the tests for trivial truth and falsity to
// the propagator's formula.
func NewTrivial(propagator *qbcp.Propagator) *Trivial { return &Trivial{f: propagator.F} }

// Run tests for trivial truth and trivial falsity. It returns true if it decided the formula, or if
// all its SAT calls ended within the budget.
func (t *Trivial) Run() bool {
	f := t.f
	universals := f.Universals()
	if len(universals) == 0 {
		t.refuteParities()
		return f.Decided() || t.testFalsity(nil)
	}
	truthTested := false
	f.Meter.Within(f.Meter.Left()/2, func() { truthTested = t.testTruth() })
	if f.Decided() {
		return true
	}
	falsityTested := t.testFalsity(universals)
	return truthTested && falsityTested
}

// refuteParities makes the formula false if Gaussian elimination finds a contradiction.
func (t *Trivial) refuteParities() {
	const bytesPerTick = 4 // the budget also bounds the memory of the equations
	f := t.f
	budget := min(f.Meter.Left()/tuning.ParityShares, work.Ticks(f.Memory.Room()/bytesPerTick))
	f.Meter.Within(budget, func() {
		if f.May(evidence.Parities) && paritiesConflict(f) {
			f.Add()
		}
	})
}

// testTruth looks for existential values that satisfy every clause by themselves. It reports whether
// the SAT call ended within the budget.
func (t *Trivial) testTruth() bool {
	solver := matrix.Load(t.f, matrix.Existentials)
	if solver == nil {
		return false
	}
	t.f.Tally.Probes++
	result := solver.Solve()
	if result == logic.True {
		t.satisfy(solver)
	}
	return result != logic.Open
}

// satisfy decides the formula as true, because the SAT solver's model satisfies all clauses. It
// does nothing if the model assigns a frozen variable. Simplification must preserve every winning
// value of a frozen variable, and adopting the model would keep only one value.
func (t *Trivial) satisfy(solver *matrix.Solver) {
	model := solver.Model()
	for i, l := range model {
		model[i] = solver.Outside(l)
	}
	if !slices.ContainsFunc(model, t.f.Frozen) {
		t.f.Satisfy(model)
	}
}

// testFalsity looks for universal values that make the matrix unsatisfiable. Without universals it
// is a plain SAT call, which can also show the formula true. It reports whether the calls ended
// within the budget.
func (t *Trivial) testFalsity(universals []logic.Var) bool {
	f := t.f
	solver := matrix.Load(f, matrix.Refuting)
	if solver == nil {
		return false
	}
	tries := tuning.FalsityTries
	if len(universals) == 0 {
		tries = 1
	}
	result := logic.True
	f.Proof.Tentatively(func() bool {
		random := rand.New(rand.NewPCG(1, 1))
		for try := 0; try < tries && result == logic.True; try++ {
			f.Tally.Probes++
			result = solver.Solve(t.universalValues(solver, universals, try, random)...)
		}
		if result != logic.False {
			return false
		}
		// The SAT solver's unsatisfiable core consists of assumed universal literals. So the clause
		// of their negations reduces to the empty clause, and adding the clause refutes the
		// formula.
		var clause []logic.Lit
		for _, l := range solver.Core() {
			clause = append(clause, solver.Outside(l.Not()))
		}
		f.Add(clause...)
		return true
	})
	if result == logic.True && len(universals) == 0 {
		t.satisfy(solver)
	}
	return result != logic.Open
}

// universalValues returns an assignment of the universals, as assumptions for one SAT call that
// tests for trivial falsity. `try` is the number of the call, counted from 0. Call 0 gives each
// universal the value that satisfies fewer clauses, and call 1 gives the opposite value. Call 2
// makes all universals false, and call 3 makes them all true. Later calls use random values.
func (t *Trivial) universalValues(
	solver *matrix.Solver, universals []logic.Var, try int, random *rand.Rand,
) []logic.Lit {
	values := make([]logic.Lit, len(universals))
	for i, u := range universals {
		mostlyPositive := t.f.Count(u.Pos()) > t.f.Count(u.Neg())
		negative := random.IntN(2) == 0
		switch try {
		case 0:
			negative = mostlyPositive
		case 1:
			negative = !mostlyPositive
		case 2:
			negative = true
		case 3:
			negative = false
		}
		values[i] = solver.Inside(u.Pos().NotIf(negative))
	}
	return values
}
