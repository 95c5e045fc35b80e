package schedule

import (
	"math/bits"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// budget is the work that a pass may still do. The credit starts in proportion to the formula's
// size. It grows when the pass removes literals, and shrinks faster when the pass finds nothing.
// So the rounds end by themselves, and no pass starves the others.
type budget struct {
	credit work.Ticks
	// portion is the most that one call may spend.
	portion work.Ticks
	// maxRefund is the most that one call can earn.
	maxRefund work.Ticks
	// keepsPortion is true if the portion is not to shrink with the formula.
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

// fund gives each of the passes a share of its starting credit for the current formula.
func (r *Run) fund(passes []*activePass, share percent) {
	for _, p := range passes {
		p.credit = share.of(r.startingCredit(p))
		p.portion = p.credit/tuning.Portions + 1
		p.maxRefund = share.of(r.creditFor(p, r.size()+r.F.NumClauses()))/tuning.Portions + 1
		p.keepsPortion = false
	}
}

// startingCredit returns the credit that a pass would get for the current formula.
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
// fraction before a global pass first runs. The portion then shrinks too, until the pass has paid.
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
	// complete is true if the pass reached its fixed point, and false if its portion ran out.
	complete bool
}

// adjustCredit rewards or penalises a pass for the outcome of a call.
func (r *Run) adjustCredit(p *activePass, call outcome) {
	p.fruitlessAt = 0
	if !call.changed {
		p.fruitlessAt = r.size()
	}
	if !call.changed && !call.complete {
		p.credit -= p.portion
	}
	// Up to the default effort, a global pass must show a clear gain to get a second portion.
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

// skipsSmallGains reports whether the global passes may stop short of their fixed point to save time.
// They may not on a tiny formula, above the default effort, or if the options ask for them by name.
func (r *Run) skipsSmallGains() bool {
	return r.size() > tuning.TinySize && r.scale <= whole && r.options.Only == nil
}

// rests reports whether a global pass has found nothing in a formula of nearly the current size.
// Such a pass hardly ever finds something in the next call. The SAT calls for trivial truth are the
// exception, and they decide the formula.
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

// doubleScale doubles the budgets, but does not skip the scale that the effort asks for.
func (r *Run) doubleScale() {
	if r.belowRequestedScale() {
		r.scale = min(2*r.scale, r.requestedScale)
	} else {
		r.scale *= 2
	}
}

// scaledBound adapts a bound of the default effort to the current scale. The bound doubles each
// time that the budgets grow fourfold.
func (r *Run) scaledBound(bound int) int {
	doublings := bits.Len64(uint64(max(r.scale/whole, 1))) - 1
	return bound << (doublings / 2)
}

// expansionLimit returns the number of literals that costly expansions may reach at this scale.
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
