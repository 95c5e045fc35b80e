package reduce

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

// Trivial decides, by SAT calls within the budget, the formulas in which one
// player wins without looking at the other's moves. Once no universal is left,
// that is every formula.
//
// See Cadoli, Giovanardi and Schaerf, "An Algorithm to Evaluate Quantified Boolean Formulae"
// (AAAI 1998).
type Trivial struct{ f *formula.Formula }

// NewTrivial returns the technique for the propagator's formula.
func NewTrivial(propagator *qbcp.Propagator) *Trivial { return &Trivial{f: propagator.F} }

// Run reports whether all checks came to an end.
func (t *Trivial) Run() bool {
	f := t.f
	universals := f.Universals()
	if len(universals) == 0 {
		// A tick of the elimination keeps at most a few bytes.
		f.Meter.Within(min(f.Meter.Left()/tuning.ParityShares, work.Ticks(f.Memory.Room()/4)), func() {
			if f.May(evidence.Parities) && paritiesConflict(f) {
				f.Add()
			}
		})
		return f.Decided() || t.falsity(nil)
	}
	complete := false
	f.Meter.Within(f.Meter.Left()/2, func() { complete = t.truth() })
	return f.Decided() || t.falsity(universals) && complete
}

// truth looks for existential values that satisfy every clause by themselves.
func (t *Trivial) truth() bool {
	s := matrix.Load(t.f, matrix.Existentials)
	if s == nil {
		return false
	}
	t.f.Tally.Probes++
	result := s.Solve()
	if result == logic.True {
		t.satisfy(s)
	}
	return result != logic.Open
}

// satisfy ends the run with the solver's model. With frozen variables it cannot:
// that would lose their other winning values.
func (t *Trivial) satisfy(s *matrix.Solver) {
	model := s.Model()
	for i, l := range model {
		model[i] = s.Outside(l)
	}
	if !slices.ContainsFunc(model, t.f.Frozen) {
		t.f.Satisfy(model)
	}
}

// falsity looks for universal values that leave the matrix unsatisfiable.
func (t *Trivial) falsity(universals []logic.Var) bool {
	f := t.f
	s := matrix.Load(f, matrix.Refuting)
	if s == nil {
		return false
	}
	result := logic.True
	f.Proof.Tentatively(func() bool {
		random := rand.New(rand.NewPCG(1, 1))
		for try := 0; result == logic.True && (try == 0 || try < tuning.FalsityTries && len(universals) > 0); try++ {
			f.Tally.Probes++
			result = s.Solve(t.play(s, universals, try, random)...)
		}
		if result == logic.False {
			// The clause has only universal literals, and reduces to the empty one.
			var clause []logic.Lit
			for _, l := range s.Core() {
				clause = append(clause, s.Outside(l.Not()))
			}
			f.Add(clause...)
		}
		return result == logic.False
	})
	if result == logic.True && len(universals) == 0 {
		t.satisfy(s)
	}
	return result != logic.Open
}

// play returns universal values: those that satisfy the fewest clauses, then
// their opposite, all false, all true, and from then on random ones.
func (t *Trivial) play(s *matrix.Solver, universals []logic.Var, try int, random *rand.Rand) []logic.Lit {
	values := make([]logic.Lit, len(universals))
	for i, u := range universals {
		greedy := t.f.Count(u.Pos()) > t.f.Count(u.Neg())
		negative := random.IntN(2) == 0
		if fixed := [...]bool{greedy, !greedy, true, false}; try < len(fixed) {
			negative = fixed[try]
		}
		values[i] = s.Inside(u.Pos().NotIf(negative))
	}
	return values
}
