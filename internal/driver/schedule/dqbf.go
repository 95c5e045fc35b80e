package schedule

import (
	"errors"
	"fmt"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/reduce"
)

// toQBF eliminates dependencies if that is affordable. Otherwise it lets the techniques shrink every dependency set,
// which may make more distinct sets, and tries again.
func (r *Run) toQBF() {
	for range 2 {
		if r.F.Linear() || r.Over() {
			break
		}
		r.F.MergeBlocks()
		if r.expander != nil {
			r.charge(r.expander.account, work.Unlimited, func() { r.linearize(min(int(r.scale.of(tuning.LinearizedLiterals)), r.maxLiterals())) })
		}
		r.F.HoldWidest(false)
		r.fund(r.steps, whole)
		r.setBound(0)
		r.rounds()
	}
}

// linearize makes the prefix linear if that adds at most some literals, and returns how many it takes.
func (r *Run) linearize(limit int) float64 {
	const perLiteral = 48
	f := r.F
	if f.Linear() || f.Decided() {
		return 0
	}
	var plan *reduce.Linearization
	f.Meter.Within(tuning.ModerateTicks, func() { plan = reduce.PlanLinearization(f) })
	if plan.Literals <= float64(limit) && f.Memory.Affords(int64(plan.Literals)*perLiteral) {
		plan.Apply()
		f.Ceiling = max(f.Ceiling, 2*r.size())
	}
	return plan.Literals
}

// Linearize turns a DQBF into a QBF at any cost within the limits, or says why it cannot.
func (r *Run) Linearize() error {
	f := r.F
	limit := r.options.maxLiterals()
	if f.Linear() {
		return nil
	}
	f.MergeBlocks()
	f.Tally = &formula.Tally{}
	f.Meter.Allow(work.Unlimited)
	needed := r.linearize(min(limit, tuning.MaxExpandedLiterals) - r.size())
	switch {
	case f.Linear() || f.Decided():
		return nil
	case f.Meter.Stopped():
		return fmt.Errorf("%w: the run was stopped before it had added the %.3g literals that one takes", ErrNotLinear, needed)
	}
	return fmt.Errorf("%w: one would take about %.3g more literals", ErrNotLinear, needed)
}

// ErrNotLinear is the cause when a DQBF cannot be turned into a QBF within the limits.
var ErrNotLinear = errors.New("no linear prefix was reached")
