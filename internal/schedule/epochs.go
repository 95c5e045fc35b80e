package schedule

import (
	"math/bits"
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/core/formula"
)

// Simplify runs epochs until the formula is decided, the effort is spent, nothing is left to try or
// the context ends.
func (r *Run) Simplify() {
	defer r.endSearch()
	r.Reduce()
	r.Attempt()
	for more := true; more && r.Eager(); {
		more = r.Deepen()
	}
}

// Deepen runs the next epoch, and keeps its result unless that looks harder. It reports whether
// another could find more.
func (r *Run) Deepen() (more bool) {
	f := r.F
	if r.over() || r.config.Effort.linear || r.scale >= unlimited {
		return false
	}
	if last := r.config.Effort.last; r.scale < last {
		r.scale = min(2*r.scale, last)
	} else {
		r.scale *= 2
	}
	start, least := f.Meter.Used(), r.Hardness()
	if f.Memory.Affords(f.Memory.Bytes()) {
		best := r.checkpoint()
		r.finished = false
		r.fund(r.steps, whole)
		r.setBound(0)
		r.rounds()
		r.toQBF()
		r.expandModerately()
		r.finish()
		r.Attempt()
		if f.Decided() || r.Hardness() <= least {
			f.Commit(best.snapshot)
		} else {
			r.goBack(best)
		}
	}
	searches := r.searchOn(max(f.Meter.Used()-start, r.scale.of(tuning.InputSearchTicks)))
	expands := r.expander != nil && len(f.Universals()) > 0 && r.maxLiterals() < r.mostLiterals()
	return !r.over() && (searches || !f.Memory.Starved() && (!r.Complete || expands))
}

// Eager reports whether the effort asks for another epoch.
func (r *Run) Eager() bool { return r.scale < r.config.Effort.last }

// maxLiterals returns the size that costly expansions may take the formula to in this epoch.
func (r *Run) maxLiterals() int {
	if r.config.Effort.linear {
		return 0
	}
	return int(min(tuning.ExpandedLiterals+max(r.scale-whole, 0).of(tuning.ExpandedLiteralsPerEffort), work.Ticks(r.mostLiterals())))
}

func (r *Run) mostLiterals() int { return max(tuning.MaxExpandedLiterals, 4*r.Before.Literals) }

// grown returns a bound of the first epoch as it is in this one. It doubles every other epoch.
func (r *Run) grown(bound int) int {
	return bound << ((bits.Len64(uint64(max(r.scale/whole, 1))) - 1) / 2)
}

// patience returns how many stalled rounds in a row end the rounds.
func (r *Run) patience() int {
	if r.config.Effort.linear {
		return 1
	}
	return int(3 * max(r.scale/whole, 1))
}

// FixFrom is that of the formula, for units that an engine has proved.
func (r *Run) FixFrom(then formula.Moment, units []logic.Lit) {
	if a := r.account("unit"); a != nil && !r.over() && !r.F.Justified() {
		r.charge(a, work.Unlimited, func() { r.F.FixFrom(then, units) })
	}
}
