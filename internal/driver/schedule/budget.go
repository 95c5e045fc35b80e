package schedule

import (
	"math/bits"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// budget limits the work of a pass. Its credit is the number of ticks that the pass may still
// spend, and starts in proportion to the formula's size. The credit grows when the pass removes
// literals, and shrinks faster when the pass finds nothing. So the rounds end by themselves, and no
// pass starves the others.
type budget struct {
	credit work.Ticks
	// portion is the largest number of ticks that one call of the pass may spend.
	portion work.Ticks
	// maxRefund is the largest number of ticks that one call of the pass can earn by removing
	// literals.
	maxRefund work.Ticks
	// keepsPortion is true if the pass's budget per call stays the same when the formula shrinks.
	keepsPortion bool
	// fruitlessAt is the formula's size at the last call if that call changed nothing, and else zero.
	fruitlessAt int
}

// percent is a factor by which budgets are scaled, in hundredths.
type percent int64

const (
	whole percent = 100
	// largestScale gives budgets that no run uses up.
	largestScale = whole << 24
)

// of scales a number of ticks without overflow.
func (p percent) of(ticks work.Ticks) work.Ticks {
	return min(ticks, work.Unlimited/work.Ticks(max(p, 1))) * work.Ticks(p) / work.Ticks(whole)
}

// fund sets the ticks that each of the passes may spend to a percentage of the pass's starting
// budget for the current formula.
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

// nextPortion returns the budget for the next call of a pass. A large formula often shrinks to a
// fraction of its size before a global pass first runs. The budget then shrinks with the formula,
// until the pass has earned more ticks by removing literals.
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
	// mustPay is true if the pass must have removed a notable part of the formula to be called
	// again. This applies only to global passes, and only up to the default effort.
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

// skipsSmallGains reports whether the global passes may stop short of their fixed point to save
// time. The result is false on a tiny formula, above the default effort, and if Options.Only names
// the techniques to run.
func (r *Run) skipsSmallGains() bool {
	return r.size() > tuning.TinySize && r.scale <= whole && r.options.Only == nil
}

// rests reports whether a global pass should be skipped because it found nothing when the formula
// had nearly its current size. Such a pass hardly ever finds something in the next call. The SAT
// test for trivial truth is never skipped, because a further call may decide the formula.
func (r *Run) rests(p *activePass) bool {
	if p.phase != global || p.role == satSolving || !r.skipsSmallGains() {
		return false
	}
	change := max(p.fruitlessAt-r.size(), r.size()-p.fruitlessAt)
	return change < p.fruitlessAt/tuning.WakeAfter
}

// frugal reports whether a global pass is repeated only after a clear gain. That is so for a large
// formula, up to the default effort.
func (r *Run) frugal() bool { return r.size() > tuning.AmpleSize && r.scale <= whole }

// belowRequestedScale reports whether the effort asks for larger budgets than the run has had.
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
