package schedule

// This file schedules the costly universal expansions. An expansion removes one universal and may
// double the formula, so only further simplification shows whether the expansion was worthwhile.
// The formula is therefore saved before each series of expansions, and is restored if the series
// did not help. Expansions that add few literals are never undone, and are made by an ordinary pass
// instead.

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

// expandModerately expands innermost universals one after the other, and estimates the formula's
// hardness along the way. It then goes back to the formula that had the lowest estimate.
func (r *Run) expandModerately() {
	f := r.F
	if f.Counts().Universals > r.scaledBound(tuning.ManyUniversals) {
		return
	}
	choices := r.prepareExpansions()
	// Stop if there is no candidate, or if even the cheapest expansion would grow a large formula
	// by more than half. Removing one universal is not worth that growth.
	if len(choices) == 0 || choices[0].Growth > max(tuning.AnySize, r.size())/2 {
		return
	}
	end := f.Meter.Used() + r.scale.of(tuning.ModerateTicks)
	best := r.checkpoint()
	bestHardness := r.hardness()
	improved := false
	r.setEliminationBound(tuning.BetweenBound)
	for r.runsUntil(end) && r.expandBatch(min(f.Ceiling, r.expansionLimit()), r.size()/8) {
		now := r.hardness()
		if now > bestHardness+tuning.LookBeyond {
			break
		}
		if now < bestHardness && !r.Over() {
			r.commit(best)
			best = r.checkpoint()
			bestHardness = now
			improved = true
		}
	}
	if f.Decided() {
		r.commit(best)
		return
	}
	r.rollBack(best)
	if improved {
		r.restartRounds(tuning.AfterShare, tuning.AfterBound)
	}
}

// tryCompleteExpansion tries to expand all universals. It is the last step of a simplification.
// Afterwards the run either ends, or simplifies again with doubled budgets.
func (r *Run) tryCompleteExpansion() {
	r.expandCompletely()
	r.expandSparedUniversals()
	r.atFixpoint = !slices.ContainsFunc(r.all, func(p *activePass) bool { return !r.exhausted(p) })
}

// expandCompletely expands the universals one after the other, as long as the predicted final size
// is within the limit. The result is kept only if it is decided, or is a SAT problem with at most
// Formula.Ceiling literals.
func (r *Run) expandCompletely() {
	f := r.F
	if r.size() > tuning.AnySize && len(f.Universals()) > r.scaledBound(tuning.ManyUniversals) {
		return
	}
	choices := r.prepareExpansions()
	if len(choices) == 0 {
		return
	}
	aboutDoubles := choices[0].Growth > r.size()*2/3
	if aboutDoubles && len(f.Universals()) > r.scaledBound(tuning.MaxDoublings) {
		return
	}
	limit := r.expansionLimit()
	startSize := r.size()
	end := f.Meter.Used() + r.scale.of(tuning.CompleteTicks)
	before := r.checkpoint()
	r.setEliminationBound(0)
	r.withCeiling(math.MaxInt, func() {
		for r.runsUntil(end) {
			counts := f.Counts()
			if !r.expandBatch(limit, r.size()/4) {
				return
			}
			if r.size() > 2*startSize && outgrows(counts, f.Counts(), limit) {
				return
			}
		}
	})
	r.solveIfPropositional()
	if f.Decided() || len(f.Universals()) == 0 && r.size() <= f.Ceiling {
		r.commit(before)
	} else {
		r.rollBack(before)
	}
}

// outgrows predicts whether the formula will exceed `limit` literals before all its universals are
// expanded. It extrapolates from the sizes before and after the latest expansions. The computation
// uses only multiplication and division, so that floating-point rounding is the same on every
// machine.
func outgrows(before, after formula.Counts, limit int) bool {
	factor := float64(after.Literals) / float64(before.Literals)
	room := float64(limit) / float64(after.Literals)
	expanded := max(before.Universals-after.Universals, 1)
	for range after.Universals / (tuning.Optimism * expanded) {
		room /= factor
	}
	return room < 1
}

// expandSparedUniversals expands the universals of the outermost block if no other universal is
// left. All other expansions skip these universals, because the answer for a false formula must
// give their winning values. For the same reason, this expansion is undone unless the formula turns
// out to be true.
func (r *Run) expandSparedUniversals() {
	f := r.F
	if r.expander == nil || r.Over() || r.hasFrozen || !r.affordsCheckpoint() {
		return
	}
	universals := f.Universals()
	notSpared := func(u logic.Var) bool { return !f.Spared(u.Pos()) }
	if len(universals) == 0 || slices.ContainsFunc(universals, notSpared) {
		return
	}
	before := r.checkpoint()
	f.AssumingTruth(func() {
		r.expandModerately()
		r.solveIfPropositional()
		r.expandCompletely()
	})
	if f.Truth() == qdimacs.True {
		r.commit(before)
	} else {
		r.rollBack(before)
	}
}

// WithLastBlockExpanded expands the innermost universal block, passes the expanded formula to
// `show`, and then undoes the expansion. It does nothing if the number of quantifier blocks has not
// changed since it last called `show`.
//
// In many encodings, the innermost universal block only selects the board position or the time step
// to which a constraint applies. A search must enumerate that block's values again for each
// assignment of the outer blocks. So the expansion helps a search greatly, even though it raises
// the estimated hardness.
func (r *Run) WithLastBlockExpanded(show func(gate.Recovered)) {
	f := r.F
	blocks := f.Counts().Blocks
	if blocks <= 3 || blocks == r.expandedAtBlocks || !f.Linear() {
		return
	}
	choices := r.prepareExpansions()
	if len(choices) == 0 || len(choices) > tuning.LastBlockUniversals {
		return
	}
	blockIsGone := func() bool { return f.Counts().Blocks < blocks }
	end := f.Meter.Used() + r.scale.of(tuning.LastBlockTicks)
	before := r.checkpoint()
	r.setEliminationBound(0)
	r.withCeiling(r.scaledBound(tuning.LastBlockLiterals), func() {
		for r.runsUntil(end) && !blockIsGone() && r.expandBatch(f.Ceiling, r.size()/8) {
			r.mergeBlocks()
		}
		if blockIsGone() {
			r.fund(r.all, whole)
			r.runRounds()
			r.expandModerately()
		}
	})
	if f.Decided() {
		r.commit(before)
		return
	}
	if blockIsGone() && !r.Over() {
		r.expandedAtBlocks = blocks
		f.Meter.Allow(work.Unlimited)
		show(gate.Recovery{OneSided: true}.Recover(f))
	}
	r.rollBack(before)
}

// prepareExpansions returns the universals that could be expanded next, cheapest first. It also
// resets the budget of SAT sweeping, which runs after expansions. It returns nil if expansion is
// switched off, the run is over, or the formula is too large for the size limit or the memory.
func (r *Run) prepareExpansions() []reduce.ExpansionCandidate {
	if r.expander == nil || r.Over() || r.size() >= r.expansionLimit() || !r.affordsCheckpoint() {
		return nil
	}
	if r.sweeper != nil {
		r.fund([]*activePass{r.sweeper}, whole)
	}
	return r.expander.runner.(*reduce.Expander).Choices()
}

// expandBatch expands the cheapest innermost universal, unless the formula would then exceed
// `limit` literals. It goes on to expand more universals, as long as the expansions together add at
// most batchGrowth literals. It then simplifies the formula. It reports whether it expanded any
// universal.
func (r *Run) expandBatch(limit, batchGrowth int) (expanded bool) {
	expander := r.expander.runner.(*reduce.Expander)
	batchLimit := r.size() + batchGrowth
	r.charge(r.expander.account, work.Unlimited, func() {
		for _, choice := range expander.Choices() {
			if !r.F.Occurs(choice.Var) {
				continue
			}
			room := limit - r.size()
			if r.Over() || choice.Growth > room || !expander.Expand(choice.Var, room) {
				return
			}
			expanded = true
			limit = min(limit, batchLimit)
		}
	})
	if !expanded {
		return false
	}
	r.fund(r.incremental, tuning.BetweenShare)
	for range tuning.TurnsBetween {
		r.callIncrementalPasses()
	}
	// A gate that did not depend on the expanded universal now has two equivalent copies. SAT
	// sweeping merges these copies.
	if r.sweeper != nil {
		r.sweeper.fruitlessAt = 0
		r.call(r.sweeper)
	}
	return true
}

// runsUntil reports whether work may continue: the formula is undecided, the run is not stopped,
// and the run has used fewer than `end` ticks.
func (r *Run) runsUntil(end work.Ticks) bool { return !r.Over() && r.F.Meter.Used() < end }

// withCeiling limits the formula to `ceiling` literals, calls `do`, and then restores the previous
// limit.
func (r *Run) withCeiling(ceiling int, do func()) {
	usual := r.F.Ceiling
	r.F.Ceiling = ceiling
	do()
	r.F.Ceiling = usual
}
