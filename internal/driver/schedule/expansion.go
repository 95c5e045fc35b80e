package schedule

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/qdimacs"
	"qprep/reduce"
)

// mayExpand returns the expander and the universals that it could expand next, cheapest first.
func (r *Run) mayExpand() (e *reduce.Expander, choices []reduce.Choice) {
	if r.expander == nil || r.Over() || r.size() >= r.maxLiterals() || !r.F.Memory.Affords(r.F.Memory.Bytes()) {
		return nil, nil
	}
	if r.sweeper != nil {
		r.fund([]*step{r.sweeper}, whole)
	}
	e = r.expander.runner.(*reduce.Expander)
	return e, e.Choices()
}

// expandModerately expands innermost universals, and ends with the formula on the way
// that looks easiest.
func (r *Run) expandModerately() {
	f := r.F
	if f.Counts().Universals > r.grown(tuning.ManyUniversals) {
		return
	}
	e, choices := r.mayExpand()
	// For a large formula, having one universal less does not make up for twice the size.
	if len(choices) == 0 || choices[0].Growth > max(tuning.AnySize, r.size())/2 {
		return
	}
	end := f.Meter.Used() + r.scale.of(tuning.ModerateTicks)
	best := r.checkpoint()
	least := r.Hardness()
	improved := false
	r.setBound(tuning.BetweenBound)
	for !r.Over() && f.Meter.Used() < end && r.expandSome(e, min(f.Ceiling, r.maxLiterals()), r.size()/8) {
		now := r.Hardness()
		if now > least+tuning.LookBeyond {
			break
		}
		if now < least && !r.Over() {
			f.Commit(best.snapshot)
			best = r.checkpoint()
			least = now
			improved = true
		}
	}
	if f.Decided() {
		f.Commit(best.snapshot)
		return
	}
	r.goBack(best)
	if improved {
		r.fund(r.steps, tuning.AfterShare)
		r.setBound(tuning.AfterBound)
		r.rounds()
	}
}

// WithLastBlockExpanded expands the last universal block, calls show with the result, and undoes the expansion. It
// does that once for each number of blocks. That block often only names the position or the time step that a check is
// about. The search must go through its values again after each play, and gains much from a formula that has them all,
// although that looks harder.
func (r *Run) WithLastBlockExpanded(show func(gate.Recovered)) {
	f := r.F
	blocks := r.F.Counts().Blocks
	if blocks <= 3 || blocks == r.expandedBlocks || !f.Linear() {
		return
	}
	e, choices := r.mayExpand()
	if len(choices) == 0 || len(choices) > tuning.LastBlockUniversals {
		return
	}
	end := f.Meter.Used() + r.scale.of(tuning.LastBlockTicks)
	ceiling := f.Ceiling
	before := r.checkpoint()
	r.setBound(0)
	f.Ceiling = r.grown(tuning.LastBlockLiterals)
	for !r.Over() && f.Meter.Used() < end && f.Counts().Blocks >= blocks && r.expandSome(e, f.Ceiling, r.size()/8) {
		r.reshape()
	}
	if f.Counts().Blocks < blocks {
		r.fund(r.steps, whole)
		r.rounds()
		r.expandModerately()
	}
	f.Ceiling = ceiling
	if f.Decided() {
		f.Commit(before.snapshot)
		return
	}
	if f.Counts().Blocks < blocks && !r.Over() {
		r.expandedBlocks = blocks
		f.Meter.Allow(work.Unlimited)
		show(gate.Recovery{OneSided: true}.Recover(f))
	}
	r.goBack(before)
}

// Attempt ends the work at one scale. It tries to expand all universals, for as long as there is hope. That
// counts only if it decides the formula or leaves a SAT problem below the ceiling. Otherwise the
// formula is left as it was.
func (r *Run) Attempt() {
	r.expandCompletely()
	r.expandOutermost()
	r.Complete = !slices.ContainsFunc(r.steps, func(s *step) bool { return !r.exhausted(s) })
}

// expandOutermost expands the universals that were spared for the sake of an answer, if no
// others are left. That counts only if the formula is true, when they need no values.
func (r *Run) expandOutermost() {
	f := r.F
	if r.expander == nil || r.Over() || r.frozen || !f.Memory.Affords(f.Memory.Bytes()) {
		return
	}
	universals := f.Universals()
	if len(universals) == 0 || slices.ContainsFunc(universals, func(u logic.Var) bool { return !f.Spared(u.Pos()) }) {
		return
	}
	before := r.checkpoint()
	f.AssumingTruth(func() {
		r.expandModerately()
		r.finish()
		r.expandCompletely()
	})
	if f.Truth() == qdimacs.True {
		f.Commit(before.snapshot)
	} else {
		r.goBack(before)
	}
}

func (r *Run) expandCompletely() {
	f := r.F
	limit := r.maxLiterals()
	ceiling := r.F.Ceiling
	// There is no room for so many expansions of a large formula.
	if r.size() > tuning.AnySize && len(f.Universals()) > r.grown(tuning.ManyUniversals) {
		return
	}
	e, choices := r.mayExpand()
	if len(choices) == 0 || choices[0].Growth > r.size()*2/3 && len(f.Universals()) > r.grown(tuning.MaxDoublings) {
		return
	}
	start := r.size()
	end := f.Meter.Used() + r.scale.of(tuning.CompleteTicks)
	before := r.checkpoint()
	r.setBound(0)
	f.Ceiling = math.MaxInt
	for !r.Over() && f.Meter.Used() < end {
		counts := f.Counts()
		if !r.expandSome(e, limit, r.size()/4) || r.size() > 2*start && hopeless(counts, f.Counts(), limit) {
			break
		}
	}
	f.Ceiling = ceiling
	r.finish()
	if f.Decided() || len(f.Universals()) == 0 && r.size() <= ceiling {
		f.Commit(before.snapshot)
	} else {
		r.goBack(before)
	}
}

// hopeless reports whether the growth from one formula to the next will pass the
// limit before the last universal is gone. It uses products and quotients alone,
// which round alike on every machine.
func hopeless(before, after formula.Counts, limit int) bool {
	factor := float64(after.Literals) / float64(before.Literals)
	room := float64(limit) / float64(after.Literals)
	for range after.Universals / (tuning.Optimism * max(before.Universals-after.Universals, 1)) {
		room /= factor
	}
	return room < 1
}

// expandSome expands the cheapest innermost universal, and others as long as all
// together add only some literals, and simplifies. It reports whether it expanded any.
func (r *Run) expandSome(e *reduce.Expander, limit, literals int) (expanded bool) {
	enough := r.size() + literals
	r.charge(r.expander.account, work.Unlimited, func() {
		for _, choice := range e.Choices() {
			if !r.F.Occurs(choice.Var) {
				continue
			}
			if r.Over() || r.size()+choice.Growth > limit || !e.Expand(choice.Var, limit-r.size()) {
				return
			}
			expanded = true
			limit = min(limit, enough)
		}
	})
	if !expanded {
		return false
	}
	r.fund(r.incremental, tuning.BetweenShare)
	for range tuning.TurnsBetween {
		r.incrementalTurn()
	}
	// The two branches have equal copies of the gates that did not depend on the universal, and sweeping merges these.
	if r.sweeper != nil {
		r.call(r.sweeper)
	}
	return true
}
