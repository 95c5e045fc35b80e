package schedule

import (
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// Each pass has a credit of ticks at each scale of the budgets. It starts in proportion to the formula, grows
// with success and shrinks faster without. So the rounds end by themselves, and no pass starves the
// others.

// percent is a share of a budget.
type percent int64

const whole percent = 100

func (p percent) of(ticks work.Ticks) work.Ticks {
	return min(ticks, work.Unlimited/work.Ticks(max(p, 1))) * work.Ticks(p) / work.Ticks(whole)
}

// fund gives the steps a share of their starting credit for the current formula.
func (r *Run) fund(steps []*step, share percent) {
	for _, s := range steps {
		creditFor := func(size int) work.Ticks {
			return share.of(r.scale.of(work.Ticks(size+tuning.BaseSize) * s.perLiteral))
		}
		size := r.size() + r.F.NumClauses()
		s.credit = creditFor(size)
		s.maxRefund = s.credit/tuning.Portions + 1
		if !s.linear && size > tuning.AmpleSize {
			s.credit = creditFor(tuning.AmpleSize + (size-tuning.AmpleSize)/tuning.AmpleDivisor)
		}
		s.portion = s.credit/tuning.Portions + 1
	}
}

// reward adjusts a step's credit after a call that removed that many literals. Up to the default effort, a global pass
// that has used up its portion for little gets no other, unless it was asked for by name.
func (r *Run) reward(s *step, removed int, changed, complete bool) {
	if !changed && !complete {
		s.credit -= s.portion
	}
	if (r.frugal() || !complete && r.scale <= whole && r.options.Only == nil) && s.position > firstGlobal && removed < r.size()/tuning.PayingShare {
		s.credit = 0
	} else if removed > 0 {
		earned := min(s.maxRefund, r.scale.of(work.Ticks(removed*tuning.Refund)*s.perLiteral))
		s.credit = s.credit + earned
		s.portion = max(s.portion, earned)
	}
}

// frugal reports whether the formula is so large that a global pass is repeated only after a clear gain. That holds
// only up to the default effort.
func (r *Run) frugal() bool { return r.size() > tuning.AmpleSize && r.scale <= whole }
