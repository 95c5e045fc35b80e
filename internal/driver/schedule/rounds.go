package schedule

import (
	"qprep/internal/base/tuning"
	"qprep/reduce"
)

// restartRounds gives each pass a percentage of its initial budget, sets the number of clauses that
// one variable elimination may add, and runs the rounds of simplification.
func (r *Run) restartRounds(share percent, eliminationBound int) {
	r.fund(r.all, share)
	r.setEliminationBound(eliminationBound)
	r.runRounds()
}

// repeatIncrementalPasses repeats the passes that revisit only changed clauses, until the formula's
// size hardly changes. It reports whether any pass ran.
func (r *Run) repeatIncrementalPasses() (active bool) {
	for {
		sizeBefore := r.size()
		if !r.callIncrementalPasses() {
			return active
		}
		if r.stalledSince(sizeBefore) {
			return true
		}
		active = true
	}
}

// callIncrementalPasses calls each incremental pass once, and reports whether any of them ran.
func (r *Run) callIncrementalPasses() (active bool) {
	r.mergeBlocks()
	sizeBefore := r.size()
	for _, p := range r.incremental {
		// Universal expansion is skipped while the other passes still shrink the formula. The other
		// passes may yet remove the same universals without copying clauses, and copied clauses
		// hide structure such as symmetries.
		isShrinking := r.size() < sizeBefore-sizeBefore/tuning.SettleAfter
		if p == r.expander && isShrinking {
			continue
		}
		if r.call(p) {
			active = true
		}
	}
	return active
}

// mergeBlocks joins quantifier blocks of the same kind that have become adjacent. It does nothing
// if the run is over, or if r.mergesBlocks is false.
func (r *Run) mergeBlocks() {
	if r.mergesBlocks && !r.Over() {
		r.F.MergeBlocks()
	}
}

// stalledSince reports whether the number of literals is still so close to earlierSize that another
// round of passes is not worthwhile. The result is always false for a small formula.
func (r *Run) stalledSince(earlierSize int) bool {
	change := max(earlierSize-r.size(), r.size()-earlierSize)
	if r.frugal() && change < earlierSize/tuning.PayingShare {
		return true
	}
	return change < earlierSize/tuning.StallBelow
}

// patience returns how many rounds of simplification in a row may change almost nothing before the
// simplification stops repeating its passes.
func (r *Run) patience() int {
	if r.fast() || r.frugal() {
		return 1
	}
	return int(3 * max(r.scale/whole, 1))
}

// leftToSATSolver reports whether the rounds of simplification should end because one SAT call can
// decide the formula. The result is false if there are frozen variables. All winning assignments of
// frozen variables must be kept, but a SAT call finds only one model.
func (r *Run) leftToSATSolver() bool {
	return r.satSolver != nil && !r.hasFrozen && len(r.F.Universals()) == 0
}

// raiseEliminationBound raises the number of clauses that eliminating one variable may add. It
// returns false if that number cannot be raised.
func (r *Run) raiseEliminationBound() bool {
	if r.eliminator == nil || r.fast() {
		return false
	}
	switch bound := r.eliminator.runner.(*reduce.Eliminator).Bound(); {
	case bound >= tuning.MaxBound:
		return false
	case bound == 0:
		r.setEliminationBound(1)
	default:
		r.setEliminationBound(tuning.MaxBound)
	}
	return true
}

// setEliminationBound sets the number of clauses that eliminating one variable may add.
func (r *Run) setEliminationBound(bound int) {
	if r.eliminator == nil {
		return
	}
	eliminator := r.eliminator.runner.(*reduce.Eliminator)
	if bound > eliminator.Bound() {
		r.eliminator.fixpointAt = 0
	}
	eliminator.SetBound(bound)
}
