package schedule

import (
	"errors"
	"fmt"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/reduce"
)

// ErrNotLinear is wrapped by the error that Linearize returns if a DQBF cannot be turned into a QBF
// within the limits on size, memory and time.
var ErrNotLinear = errors.New("no linear prefix was reached")

// linearizeIfCheap turns a DQBF into a QBF by dependency elimination, if that adds few literals. It
// makes up to two attempts, and runs the simplification passes after each attempt. Before the first
// attempt, an existential that depends on all universals keeps its dependency set. After that
// attempt, the passes may shrink such sets too.
func (r *Run) linearizeIfCheap() {
	for range 2 {
		if r.F.Linear() || r.Over() {
			return
		}
		r.F.MergeBlocks()
		if r.expander != nil {
			limit := min(int(r.scale.of(tuning.LinearizedLiterals)), r.expansionLimit())
			r.charge(r.expander.account, work.Unlimited, func() { r.linearizeWithin(limit) })
		}
		r.F.HoldWidest(false)
		r.restartRounds(whole, 0)
	}
}

// Linearize turns a DQBF into a QBF, even if the formula grows much. It returns an error if the
// limit on size, memory or time does not allow that.
func (r *Run) Linearize() error {
	f := r.F
	if f.Linear() {
		return nil
	}
	// The caller has asked for a QBF, so expansion runs even if it is switched off as a technique.
	account := r.Account("expand")
	if account == nil {
		account = r.openAccount(Row{Name: "expand"})
	}
	var needed float64
	r.attribute(account, func() {
		f.MergeBlocks()
		f.Meter.Allow(work.Unlimited)
		limit := min(r.options.maxLiterals(), tuning.MaxExpandedLiterals)
		needed = r.linearizeWithin(limit - r.size())
	})
	switch {
	case f.Linear() || f.Decided():
		return nil
	case f.Meter.Stopped():
		return fmt.Errorf("%w: the run was stopped before it had added the %.3g literals that one takes",
			ErrNotLinear, needed)
	default:
		return fmt.Errorf("%w: one would take about %.3g more literals", ErrNotLinear, needed)
	}
}

// linearizeWithin turns a DQBF into a QBF if that adds at most limit literals. It returns the
// number of literals that the conversion adds, or would have added.
func (r *Run) linearizeWithin(limit int) float64 {
	const bytesPerLiteral = 48
	f := r.F
	if f.Linear() || f.Decided() {
		return 0
	}
	var plan *reduce.Linearization
	f.Meter.Within(tuning.ModerateTicks, func() { plan = reduce.PlanLinearization(f) })
	if plan.Literals <= float64(limit) && f.Memory.Affords(int64(plan.Literals)*bytesPerLiteral) {
		plan.Apply()
		f.Ceiling = max(f.Ceiling, 2*r.size())
	}
	return plan.Literals
}
