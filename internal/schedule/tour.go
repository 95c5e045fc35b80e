package schedule

import (
	"slices"

	"qprep/internal/logic"
	"qprep/internal/work"
)

// In a scattered formula, fetching the clauses of a variable takes about as long as a
// light pass works on them. A tour fetches them once for all those passes.

// visitor is a runner that can also work on a few variables at a time. Its Run later
// finds whatever the visits have left.
type visitor interface {
	// Prepare comes before the visits of each tour.
	Prepare()
	// Wants reports whether the variable's clauses are worth fetching for this visitor.
	Wants(logic.Var) bool
	// Visit works on the variables, within the meter's budget.
	Visit([]logic.Var)
}

// tourStop is how many variables are visited together.
const tourStop = 32

// tourist is a step on a tour.
type tourist struct {
	*step
	visitor
	left    work.Ticks
	removed int // literals
}

// touring reports whether tours are worth their change in the order of the passes.
func (r *Run) touring() bool { return r.config.Effort.linear && r.F.Scattered() }

func (s *step) visits() bool {
	_, can := s.runner.(visitor)
	return can && s.position < firstDeep
}

// tours takes the place of the light turns for as long as these would change much.
func (r *Run) tours() {
	for r.touring() && !r.over() {
		version, size := r.F.Version(), r.size()
		r.reshape()
		for _, s := range r.light {
			if !s.visits() {
				r.call(s)
			}
		}
		if r.tour(); r.F.Version() == version || r.stalledSince(size) {
			return
		}
	}
}

func (r *Run) tour() {
	f, party, deepest := r.F, r.gather(), r.F.Deepest()
	vars, lits := make([]logic.Var, 0, tourStop), make([]logic.Lit, 0, 2*tourStop)
	for v := logic.Var(0); int(v) < f.Vars() && !r.over(); {
		for vars, lits = vars[:0], lits[:0]; int(v) < f.Vars() && len(vars) < tourStop; v++ {
			if f.Occurs(v) && wanted(party, v) {
				vars, lits = append(vars, v), append(lits, v.Pos(), v.Neg())
			}
		}
		f.PrefetchWithLevels(lits, deepest)
		for _, t := range party {
			if size := r.size(); t.left > 0 {
				r.spend(t, func() { t.Visit(vars) })
				t.removed += size - r.size()
			}
		}
	}
	for _, t := range party {
		r.reward(t.step, t.removed, t.left > 0 || t.removed != 0)
	}
}

// gather returns the prepared steps that have credit for a tour.
func (r *Run) gather() (party []*tourist) {
	for _, s := range r.light {
		if s.visits() && s.credit > 0 && !r.over() {
			t := &tourist{step: s, visitor: s.runner.(visitor), left: min(s.credit, s.portion)}
			r.announce(s.account)
			r.spend(t, t.Prepare)
			party = append(party, t)
		}
	}
	return party
}

func (r *Run) spend(t *tourist, do func()) {
	used := r.charge(t.account, t.left, do)
	t.left, t.credit = t.left-used, t.credit-used
}

func wanted(party []*tourist, v logic.Var) bool {
	return slices.ContainsFunc(party, func(t *tourist) bool { return t.left > 0 && t.Wants(v) })
}
