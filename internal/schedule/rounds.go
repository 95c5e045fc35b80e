package schedule

import (
	"slices"

	"qprep/internal/work"
	"qprep/reduce"
)

var (
	// maxBound is how many clauses an elimination may add in the last rounds.
	// More removes more variables, but leaves longer clauses.
	maxBound = knob("bound", 4)
	// cheapGrowth is how many literals an expansion may add without a way back.
	cheapGrowth = knob("cheap", 100)
	// finalTicks is the budget of the SAT call once no universal is left.
	finalTicks = work.Ticks(knob("final", 600)) * 1_000_000
)

// Simplify runs the techniques until the formula is decided, none has anything
// left to find or to spend, or the context ends.
func (r *Run) Simplify() {
	if len(r.Accounts) > 0 && !r.over() {
		r.as(r.Accounts[0], work.Unlimited, func() {})
	}
	r.fund(r.light, 100)
	r.fund(r.deep, 100)
	r.rounds()
	note(r, "rounds")
	if r.expander != nil && !r.over() {
		r.speculate()
	}
	r.finish()
	note(r, "end")
	r.Complete = !slices.ContainsFunc(slices.Concat(r.light, r.deep), func(s *step) bool { return s.settled != r.F.Version()+1 })
}

// rounds alternates the light passes with each deep one.
func (r *Run) rounds() {
	for active := true; active && !r.over(); {
		r.Rounds++
		active = r.settle()
		for _, s := range r.deep {
			if r.propositional() {
				return
			}
			size := r.size()
			if r.call(s) {
				active = true
			}
			if r.size() < size-size/knob("resettle", 50) {
				r.settle()
			}
		}
		if r.raiseBound() {
			active = true
		}
	}
}

// settle runs the light passes to their common fixed point, and reports whether
// any had work to do.
func (r *Run) settle() (active bool) {
	for again := true; again && !r.over(); {
		if again = false; r.reshapes {
			r.F.MergeBlocks()
		}
		size := r.size()
		for _, s := range r.light {
			if r.call(s) {
				again, active = true, true
			}
		}
		if d := size - r.size(); max(d, -d) < size/knob("settleStop", 1000) {
			break
		}
	}
	return active
}

// raiseBound lets elimination add more clauses, and reports whether it did.
func (r *Run) raiseBound() bool {
	if r.eliminator == nil || r.config.Effort.Linear {
		return false
	}
	e := r.eliminator.runner.(*reduce.Eliminator)
	if e.Bound >= maxBound {
		return false
	}
	e.Raise(min(max(4*e.Bound, 1), maxBound))
	r.eliminator.settled = 0
	return true
}

// propositional reports whether what is left is a matter for the SAT solver.
func (r *Run) propositional() bool {
	return r.trivial != nil && !r.config.KeepOuter && len(r.F.Universals()) == 0
}

// finish gives a formula without universals to the SAT solver.
func (r *Run) finish() {
	if s := r.trivial; s != nil && !r.over() && len(r.F.Universals()) == 0 {
		s.credit = finalTicks * r.config.Effort.Percent / 100
		s.portion = s.credit
		r.call(s)
		s.credit = 0
	}
}
