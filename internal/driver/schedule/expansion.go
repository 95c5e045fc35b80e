package schedule

// This file schedules the costly universal expansions. An expansion removes one universal and may
// double the formula, so whether it paid shows only after further simplification. Each series of
// expansions therefore starts at a checkpoint, and is rolled back if it did not pay. The expansions
// that add few literals need no checkpoint, and are an incremental pass.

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

// expandModerately expands innermost universals, and ends with the intermediate formula that
// looks easiest.
func (r *Run) expandModerately() {
	f := r.F
	if f.Counts().Universals > r.scaledBound(tuning.ManyUniversals) {
		return
	}
	choices := r.prepareExpansions()
	// For a large formula, one universal less does not make up for twice the size.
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

// tryCompleteExpansion tries to expand all universals. It is the last stage before the budgets are
// doubled or the run ends.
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

// outgrows extrapolates the growth between two sizes, and reports whether the formula will pass
// the limit before its last universal is gone. It uses only products and quotients, which round
// alike on every machine.
func outgrows(before, after formula.Counts, limit int) bool {
	factor := float64(after.Literals) / float64(before.Literals)
	room := float64(limit) / float64(after.Literals)
	expanded := max(before.Universals-after.Universals, 1)
	for range after.Universals / (tuning.Optimism * expanded) {
		room /= factor
	}
	return room < 1
}

// expandSparedUniversals expands the outermost universals if no other universal is left. They are
// normally not expanded, because the answer for a false formula must give their winning values. So
// the result is kept only if the formula turns out true.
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

// WithLastBlockExpanded expands the last universal block, calls show with the result, and undoes
// the expansion. It does so once for each number of blocks.
//
// In many encodings, the last universal block only selects the board position or the time step that
// a constraint is about. A search must go through the block's values again for each assignment of
// the outer blocks. So a search gains much from the expansion, although the estimated hardness
// rises.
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
// gives a budget to the SAT sweeping that runs after expansions. The list is empty if no costly
// expansion may start.
func (r *Run) prepareExpansions() []reduce.ExpansionCandidate {
	if r.expander == nil || r.Over() || r.size() >= r.expansionLimit() || !r.affordsCheckpoint() {
		return nil
	}
	if r.sweeper != nil {
		r.fund([]*activePass{r.sweeper}, whole)
	}
	return r.expander.runner.(*reduce.Expander).Choices()
}

// expandBatch expands the cheapest innermost universal, if the formula then has at most limit
// literals. It expands further universals while the whole batch adds at most batchGrowth literals,
// and then simplifies. It reports whether it expanded any universal.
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
	// A gate that did not depend on the universal now has two equal copies, which sweeping merges.
	if r.sweeper != nil {
		r.sweeper.fruitlessAt = 0
		r.call(r.sweeper)
	}
	return true
}

// runsUntil reports whether the run goes on and the meter has not yet counted up to end.
func (r *Run) runsUntil(end work.Ticks) bool { return !r.Over() && r.F.Meter.Used() < end }

// withCeiling runs do with another bound on the number of literals in the formula.
func (r *Run) withCeiling(ceiling int, do func()) {
	usual := r.F.Ceiling
	r.F.Ceiling = ceiling
	do()
	r.F.Ceiling = usual
}
