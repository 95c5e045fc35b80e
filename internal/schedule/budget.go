package schedule

import "qprep/internal/base/work"

// Each pass has a credit of ticks for the whole run. It starts in proportion to
// the formula, grows with success and shrinks faster without. So the run ends by
// itself, and no pass starves the others.
const (
	// baseSize is added to a formula's size, so that small formulas, where time
	// hardly matters, reach their fixed point.
	baseSize = 30_000
	// From ampleSize on, the credit of the superlinear passes grows ampleDivisor times
	// slower: they pay less often on large formulas, and are waited for longer.
	ampleSize    = 100_000
	ampleDivisor = 10
	// portions is how many calls a credit is spread over, so that a pass also sees
	// the formula after the others have had their turn.
	portions = 3
	// refund is how many times its own rate a pass earns for a removed literal.
	refund = 6
)

// percent is a share of a budget.
type percent int64

const whole percent = 100

func (p percent) of(ticks work.Ticks) work.Ticks { return ticks * work.Ticks(p) / work.Ticks(whole) }

// fund gives the steps a share of their starting credit for the current formula.
func (r *Run) fund(steps []*step, share percent) {
	for _, s := range steps {
		creditFor := func(size int) work.Ticks {
			return share.of(r.config.Effort.scale.of(work.Ticks(size+baseSize) * s.perLiteral))
		}
		size := r.size() + r.F.NumClauses()
		s.credit = creditFor(size)
		s.maxRefund = s.credit/portions + 1
		if !s.linear && size > ampleSize {
			s.credit = creditFor(ampleSize + (size-ampleSize)/ampleDivisor)
		}
		s.portion = s.credit/portions + 1
	}
}

// reward adjusts a step's credit after a call that removed that many literals.
func (r *Run) reward(s *step, removed int, fruitful bool) {
	if !fruitful {
		s.credit -= s.portion
	}
	if removed > 0 {
		earned := min(s.maxRefund, r.config.Effort.scale.of(work.Ticks(removed*refund)*s.perLiteral))
		s.credit, s.portion = s.credit+earned, max(s.portion, earned)
	}
}
