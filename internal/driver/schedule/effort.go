package schedule

import (
	"math/bits"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// largestScale is a size of the budgets that no run uses up.
const largestScale = whole << 24

// Deepen doubles the budgets and simplifies again, and keeps the result unless it looks harder. It reports whether
// yet larger budgets could find more.
func (r *Run) Deepen() (more bool) {
	f := r.F
	if r.Over() || r.fast() || r.scale >= largestScale || !f.Memory.Affords(f.Memory.Bytes()) {
		return false
	}
	if r.scale < r.asked {
		r.scale = min(2*r.scale, r.asked)
	} else {
		r.scale *= 2
	}
	least := r.Hardness()
	best := r.checkpoint()
	r.Finished = false
	r.fund(r.steps, whole)
	r.setBound(0)
	r.rounds()
	r.toQBF()
	r.Expand()
	r.Attempt()
	if f.Decided() || r.Hardness() <= least {
		f.Commit(best.snapshot)
	} else {
		r.goBack(best)
	}
	expands := r.expander != nil && len(f.Universals()) > 0 && r.maxLiterals() < r.mostLiterals()
	return !r.Over() && !f.Memory.Starved() && (!r.Complete || expands)
}

// Eager reports whether the effort asks for larger budgets than the run has had.
func (r *Run) Eager() bool { return r.scale < r.asked }

// maxLiterals returns the size that costly expansions may take the formula to at the current scale.
func (r *Run) maxLiterals() int {
	if r.fast() {
		return 0
	}
	return int(min(tuning.ExpandedLiterals+max(r.scale-whole, 0).of(tuning.ExpandedLiteralsPerEffort), work.Ticks(r.mostLiterals())))
}

func (r *Run) mostLiterals() int { return max(tuning.MaxExpandedLiterals, 4*r.Before.Literals) }

// grown returns a bound of the default effort as it is at the current scale: doubled for each factor of four.
func (r *Run) grown(bound int) int {
	return bound << ((bits.Len64(uint64(max(r.scale/whole, 1))) - 1) / 2)
}

// patience returns how many stalled rounds in a row end the rounds.
func (r *Run) patience() int {
	if r.fast() || r.frugal() {
		return 1
	}
	return int(3 * max(r.scale/whole, 1))
}
