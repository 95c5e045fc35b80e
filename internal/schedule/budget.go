package schedule

import "qprep/internal/work"

// Each pass has a credit of ticks for the whole run. It starts in proportion to
// the formula, grows with success and shrinks faster without.
var (
	// baseLiterals is added to a formula's size, so that small formulas, where
	// time hardly matters, reach their fixed point.
	baseLiterals = knob("base", 30000)
	// ampleLiterals is the size from which the deep passes' credit grows at only
	// a fraction of the rate: nobody waits ten times longer for a larger formula.
	ampleLiterals = knob("ample", 100000)
	ampleDivisor  = knob("ampleDiv", 8)
	// portions is how many calls a deep pass's credit is spread over, so that it
	// also sees the formula after the others have had their turn.
	portions = knob("portions", 3)
	// refund is how many times its own rate a pass earns for a removed literal.
	refund = knob("refund", 4)
)

// fund gives every step its starting credit for the current formula.
func (r *Run) fund(steps []*step, percent work.Ticks) {
	for _, s := range steps {
		size := r.size() + r.F.NumClauses()
		if !s.linear && size > ampleLiterals {
			size = ampleLiterals + (size-ampleLiterals)/ampleDivisor
		}
		s.credit = work.Ticks(size+baseLiterals) * s.perLiteral * work.Ticks(knob(s.account.Name, 100)) / 100 * r.config.Effort.Percent / 100 * percent / 100
		s.portion = s.credit/work.Ticks(portions) + 1
	}
}

// reward adjusts a step's credit after a call.
func (r *Run) reward(s *step, removed int, fruitful bool) {
	if !fruitful {
		s.credit -= s.portion * work.Ticks(knob("penalty", 100)) / 100
	}
	if removed > 0 {
		s.credit += min(s.portion, work.Ticks(removed*refund)*s.perLiteral*r.config.Effort.Percent/100)
	}
}
