package schedule

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/reduce"
)

// opening runs before anything is eliminated: blocked clause and variable
// elimination take away the halves of gates that probes and merging live on.
var opening = [...]position{atEquivalences, atGates, atSubsume, atStrengthen, atLift, atAbstraction}

// Propagate assigns the unit and pure literals of the input.
func (r *Run) Propagate() {
	r.given = nil
	r.F.HoldWidest(!r.F.Linear())
	if len(r.Accounts) > 0 && !r.Over() {
		r.charge(r.Accounts[0], work.Unlimited, func() {})
	}
}

// Reduce runs the techniques in rounds until they find little more, and makes a QBF of a DQBF if that is cheap.
func (r *Run) Reduce() {
	r.fund(r.steps, whole)
	for _, at := range opening {
		if i := slices.IndexFunc(r.steps, func(s *step) bool { return s.position == at }); i >= 0 {
			r.call(r.steps[i])
		}
	}
	r.rounds()
	r.toQBF()
}

// Expand makes the expansions that leave the formula looking easier, and calls the SAT solver if no universal is left.
func (r *Run) Expand() {
	r.expandModerately()
	r.finish()
}

// rounds alternates the incremental passes with each global one.
func (r *Run) rounds() {
	for idle := 0; !r.Over(); r.Rounds++ {
		before := r.size()
		active := r.settle()
		for _, s := range r.global {
			if r.Over() || r.propositional() {
				return
			}
			size := r.size()
			active = r.call(s) || active
			if r.size() < size-size/tuning.SettleAfter {
				r.settle()
			}
		}
		idle++
		if !r.stalledSince(before) {
			idle = 0
		}
		if !r.raiseBound() && (!active || idle >= r.patience()) {
			return
		}
	}
}

// stalledSince reports whether the size has changed too little to pay for another
// look at the whole formula. A small formula never stalls.
func (r *Run) stalledSince(size int) bool {
	change := max(size-r.size(), r.size()-size)
	return change < size/tuning.StallBelow || r.frugal() && change < size/tuning.PayingShare
}

func (r *Run) reshape() {
	if r.reshapes && !r.Over() {
		r.F.MergeBlocks()
	}
}

// incrementalTurn runs each incremental pass once, and reports whether any had work to do.
func (r *Run) incrementalTurn() (active bool) {
	r.reshape()
	for _, s := range r.incremental {
		active = r.call(s) || active
	}
	return active
}

// settle runs the incremental passes until little changes, and reports whether any had
// work to do.
func (r *Run) settle() (active bool) {
	for size := r.size(); r.incrementalTurn(); size = r.size() {
		if r.stalledSince(size) {
			return true
		}
		active = true
	}
	return active
}

// raiseBound lets elimination add more clauses, and reports whether it did.
func (r *Run) raiseBound() bool {
	if r.eliminator == nil || r.fast() || r.bound() >= tuning.MaxBound {
		return false
	}
	if r.bound() == 0 {
		r.setBound(1)
	} else {
		r.setBound(tuning.MaxBound)
	}
	return true
}

func (r *Run) bound() int { return r.eliminator.runner.(*reduce.Eliminator).Bound() }

func (r *Run) setBound(bound int) {
	if r.eliminator != nil {
		if bound > r.bound() {
			r.eliminator.settled = 0
		}
		r.eliminator.runner.(*reduce.Eliminator).SetBound(bound)
	}
}

// propositional reports whether what is left is a matter for the SAT solver.
func (r *Run) propositional() bool {
	return r.trivial != nil && !r.frozen && len(r.F.Universals()) == 0
}

// finish gives a formula without universals to the SAT solver, once at each scale. Taking away the universals can
// uncover symmetries, so these are broken again if a short call does not decide it.
func (r *Run) finish() {
	if s := r.trivial; s != nil && !r.Finished && !r.Over() && len(r.F.Universals()) == 0 {
		if r.uses("symmetry") {
			r.callFor(s, tuning.SymmetryTicks)
			r.breakSymmetries()
		}
		r.callFor(s, tuning.FinalTicks)
		r.Finished = true
	}
}

// callFor calls a step on a budget that does not follow the formula's size.
func (r *Run) callFor(s *step, ticks work.Ticks) {
	s.credit = r.scale.of(ticks)
	s.portion = s.credit
	r.call(s)
	s.credit = 0
}
