package schedule

import (
	"math/bits"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// budget limits the work of a simplification pass. `credit` is the number of ticks that the pass
// may still spend, and is at first proportional to the formula's size. Each call of the pass uses
// up credit, and a call that finds nothing can cost extra. The pass earns credit by removing
// literals. So no pass is repeated forever, and no pass takes all the work.
type budget struct {
	credit work.Ticks
	// portion is the largest number of ticks that one call of the pass may spend.
	portion work.Ticks
	// maxRefund is the largest number of ticks that one call of the pass can earn by removing
	// literals.
	maxRefund work.Ticks
	// keepsPortion is true if the pass's budget per call stays the same when the formula shrinks.
	keepsPortion bool
	// fruitlessAt is zero if the last call of the pass changed the formula. If that call changed
	// nothing, fruitlessAt is the size that the formula had then.
	fruitlessAt int
}

// percent is a factor by which budgets are scaled, in hundredths.
type percent int64

const (
	whole percent = 100
	// largestScale is the largest factor by which budgets are scaled. No real run uses up budgets
	// of that size.
	largestScale = whole << 24
)

// of returns p percent of the given ticks. It caps the result to avoid overflow.
func (p percent) of(ticks work.Ticks) work.Ticks {
	return min(ticks, work.Unlimited/work.Ticks(max(p, 1))) * work.Ticks(p) / work.Ticks(whole)
}

// fund resets the budget of each given pass to `share` percent of its starting budget. The starting
// budget is computed from the current size of the formula.
func (r *Run) fund(passes []*activePass, share percent) {
	for _, p := range passes {
		p.credit = share.of(r.startingCredit(p))
		p.portion = p.credit/tuning.Portions + 1
		p.maxRefund = share.of(r.creditFor(p, r.size()+r.F.NumClauses()))/tuning.Portions + 1
		p.keepsPortion = false
	}
}

// startingCredit returns the total ticks that a pass may spend if it starts on the current formula.
func (r *Run) startingCredit(p *activePass) work.Ticks {
	size := r.size() + r.F.NumClauses()
	if !p.linear && size > tuning.AmpleSize {
		size = tuning.AmpleSize + (size-tuning.AmpleSize)/tuning.AmpleDivisor
	}
	return r.creditFor(p, size)
}

func (r *Run) creditFor(p *activePass, size int) work.Ticks {
	return r.scale.of(work.Ticks(size+tuning.BaseSize) * p.ticksPerLiteral)
}

// nextPortion returns the budget for the next call of a pass. A large formula often shrinks a lot
// between the setting of the budgets and the call. So the budget of a pass that reads all clauses
// is capped according to the formula's current size. The cap is lifted once the pass has earned
// extra ticks by removing literals.
func (r *Run) nextPortion(p *activePass) work.Ticks {
	if p.phase == global && r.frugal() && !p.keepsPortion {
		return min(p.credit, p.portion, r.startingCredit(p)/tuning.Portions+1)
	}
	return min(p.credit, p.portion)
}

// outcome is what one call of a pass achieved.
type outcome struct {
	removedLiterals int
	changed         bool
	// complete is true if the pass reached its fixed point, and false if the budget of the call ran
	// out.
	complete bool
}

// adjustCredit raises or lowers the ticks that a pass may still spend, according to the outcome of
// a call.
func (r *Run) adjustCredit(p *activePass, call outcome) {
	p.fruitlessAt = 0
	if !call.changed {
		p.fruitlessAt = r.size()
	}
	if !call.changed && !call.complete {
		p.credit -= p.portion
	}
	// If mustPay is true, the pass keeps its remaining budget only if this call has removed a
	// notable share of the formula's literals. The rule applies only to passes that read all
	// clauses, and never once the budgets exceed their default size.
	mustPay := p.phase == global && (r.frugal() || !call.complete && r.skipsSmallGains())
	switch {
	case mustPay && call.removedLiterals < r.size()/tuning.PayingShare:
		p.credit = 0
	case call.removedLiterals > 0:
		refund := r.scale.of(work.Ticks(call.removedLiterals*tuning.Refund) * p.ticksPerLiteral)
		if p.phase == global && r.frugal() {
			refund /= tuning.FrugalRefundDivisor
		}
		refund = min(refund, p.maxRefund)
		p.keepsPortion = true
		p.credit += refund
		p.portion = max(p.portion, refund)
	}
}

// skipsSmallGains reports whether the passes over all clauses may stop before their fixed point, to
// save time. The result is false in three cases: the formula is tiny, the budgets exceed their
// default size, or Options.Only names the techniques to run.
func (r *Run) skipsSmallGains() bool {
	return r.size() > tuning.TinySize && r.scale <= whole && r.options.Only == nil
}

// rests reports whether a pass over all clauses should be skipped. The pass is skipped if its last
// call found nothing and the formula's size has hardly changed since, because another call would
// rarely find anything. The SAT test for trivial truth is never skipped, because another call may
// decide the formula.
func (r *Run) rests(p *activePass) bool {
	if p.phase != global || p.role == satSolving || !r.skipsSmallGains() {
		return false
	}
	change := max(p.fruitlessAt-r.size(), r.size()-p.fruitlessAt)
	return change < p.fruitlessAt/tuning.WakeAfter
}

// frugal reports whether the run economises on the passes that read all clauses. A frugal run
// repeats such a pass only if the pass has clearly shrunk the formula. A run is frugal if the
// formula is large and the budgets are at most their default size.
func (r *Run) frugal() bool { return r.size() > tuning.AmpleSize && r.scale <= whole }

// belowRequestedScale reports whether the current budgets are still smaller than the budgets that
// the user's effort option asks for.
func (r *Run) belowRequestedScale() bool { return r.scale < r.requestedScale }

// doubleScale doubles the budgets. If doubling would jump past the size that the effort asks for,
// the budgets get exactly that size.
func (r *Run) doubleScale() {
	if r.belowRequestedScale() {
		r.scale = min(2*r.scale, r.requestedScale)
	} else {
		r.scale *= 2
	}
}

// scaledBound takes a bound that is meant for the default effort, and adapts it to the current size
// of the budgets. The bound doubles each time that the budgets grow fourfold.
func (r *Run) scaledBound(bound int) int {
	doublings := bits.Len64(uint64(max(r.scale/whole, 1))) - 1
	return bound << (doublings / 2)
}

// expansionLimit returns the number of literals to which universal expansion may grow the formula
// with the current budgets.
func (r *Run) expansionLimit() int {
	if r.fast() {
		return 0
	}
	extra := max(r.scale-whole, 0).of(tuning.ExpandedLiteralsPerEffort)
	return int(min(tuning.ExpandedLiterals+extra, work.Ticks(r.largestExpansionLimit())))
}

// largestExpansionLimit returns the value at which expansionLimit stops growing.
func (r *Run) largestExpansionLimit() int {
	return max(tuning.MaxExpandedLiterals, 4*r.Before.Literals)
}
