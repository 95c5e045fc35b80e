// Package schedule simplifies a formula: it decides which technique runs when, and for how long.
//
// Read passes.go for the order of the passes, and then Simplify in course.go for the course of a
// run. Budgets count ticks of work and never time, so a run is repeatable. The formula has the
// input's truth value after every step, so a run can stop anywhere.
package schedule

import (
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/reduce"
)

// Simplify runs all steps of a simplification in order, except circuit rewriting, which Load has
// already done. Each step returns at once if the formula is decided or the run is stopped.
func (r *Run) Simplify(engines Engines, plan Plan) {
	defer r.F.Meter.Allow(work.Unlimited)
	partner := newPartner(r, engines, plan)

	// Symmetry breaking comes first, because the other techniques make symmetries hard to detect.
	partner.besideSymmetries(r.breakInputSymmetries)
	if plan.SkipTechniques {
		engines.Offer(SimplifiedForm)
		return
	}
	partner.atInput()

	// Apply QBCP, which assigns unit and pure literals and performs universal reduction.
	r.propagateInput()
	partner.afterPropagation()

	// Repeat probing, blocked clause elimination, variable elimination and the other passes until
	// nothing changes.
	r.Reduce()
	partner.afterRounds()

	// Expand the universals whose expansion makes the formula look easier.
	r.expandModerately()
	r.solveIfPropositional()
	partner.afterExpansion()

	// Try to expand all universals. The expansions are undone unless they decide the formula or
	// leave a SAT problem.
	r.tryCompleteExpansion()

	// If the effort is above the default, simplify again and again, each time with doubled budgets.
	for promising := true; partner.wantsDeepening(promising); {
		promising = r.deepen()
	}
}

// Reduce simplifies the formula in three steps. First, it runs each pass that needs intact gates
// once. Second, it runs all passes in rounds. Third, it turns a DQBF into a QBF if that adds few
// literals.
func (r *Run) Reduce() {
	r.fund(r.all, whole)
	for _, p := range r.opening {
		r.call(p)
	}
	r.runRounds()
	r.linearizeIfCheap()
}

// runRounds repeats the passes until they find little more. Each round first repeats the
// incremental passes, which revisit only changed clauses, until they change little. The round then
// calls each global pass, which reads all clauses, once. QBCP runs after every call.
//
// If only the techniques fl-abs, fl-sat and qbce are switched on, this is the loop of Lonsing and
// Biere's paper on failed literals: QBCP, probing, SAT-based probing and blocked clause
// elimination, until nothing changes.
func (r *Run) runRounds() {
	for stalledRounds := 0; !r.Over(); r.Rounds++ {
		sizeBeforeRound := r.size()
		active := r.repeatIncrementalPasses()
		for _, p := range r.global {
			if r.Over() || r.leftToSATSolver() {
				return
			}
			sizeBeforePass := r.size()
			if r.call(p) {
				active = true
			}
			if r.size() < sizeBeforePass-sizeBeforePass/tuning.SettleAfter {
				r.repeatIncrementalPasses()
			}
		}
		if r.stalledSince(sizeBeforeRound) {
			stalledRounds++
		} else {
			stalledRounds = 0
		}
		if r.raiseEliminationBound() {
			continue
		}
		if !active || stalledRounds >= r.patience() {
			return
		}
	}
}

// deepen doubles the budgets and simplifies again. It keeps the new formula unless its estimated
// hardness is higher than before. It reports whether yet larger budgets could find more.
func (r *Run) deepen() (promising bool) {
	f := r.F
	if r.Over() || r.fast() || r.scale >= largestScale || !r.affordsCheckpoint() {
		return false
	}
	r.doubleScale()
	hardnessBefore := r.hardness()
	before := r.checkpoint()
	r.satTried = false

	r.restartRounds(whole, 0)
	r.linearizeIfCheap()
	r.expandModerately()
	r.solveIfPropositional()
	r.tryCompleteExpansion()

	if f.Decided() || r.hardness() <= hardnessBefore {
		r.commit(before)
	} else {
		r.rollBack(before)
	}
	mayExpandMore := r.expander != nil && len(f.Universals()) > 0 &&
		r.expansionLimit() < r.largestExpansionLimit()
	return !r.Over() && !f.Memory.Starved() && (!r.atFixpoint || mayExpandMore)
}

// propagateInput assigns the unit and pure literals of the input.
func (r *Run) propagateInput() {
	r.inputCircuit = nil
	r.propagated = true
	r.F.HoldWidest(!r.F.Linear())
	if len(r.Accounts) > 0 && !r.Over() {
		// r.charge calls the given function and then propagates unit and pure literals. Only the
		// propagation is wanted here, so the given function is empty.
		r.charge(r.Accounts[0], work.Unlimited, func() {})
		if r.F.Decided() {
			r.decidedBy = string(r.techniqueOf(r.propagator.LastRule))
		}
	}
	r.fixedInInput = len(r.F.Fixed())
}

// breakInputSymmetries calls breakSymmetries, unless the input's symmetries have already been
// broken.
func (r *Run) breakInputSymmetries() {
	if !r.inputSymmetriesBroken {
		r.inputSymmetriesBroken = true
		r.breakSymmetries()
	}
}

// breakSymmetries adds symmetry-breaking clauses. It does not propagate units afterwards, because
// propagation could destroy gates of the input that the solving engines need.
func (r *Run) breakSymmetries() {
	if !r.breaksSymmetries() || r.Over() {
		return
	}
	r.attribute(r.Account("symmetry"), func() {
		r.F.Meter.Allow(r.requestedScale.of(tuning.SymmetryTicks))
		reduce.BreakSymmetries(r.F)
		r.F.Meter.Allow(work.Unlimited)
	})
}

// solveIfPropositional gives a formula without universals to the SAT solver, at most once until the
// budgets are next doubled. Removing the universals can uncover symmetries. So if a short SAT call
// does not decide the formula, symmetries are broken before a second, long call.
func (r *Run) solveIfPropositional() {
	if r.satSolver == nil || r.satTried || r.Over() || len(r.F.Universals()) > 0 {
		return
	}
	if r.breaksSymmetries() {
		r.callWithBudget(r.satSolver, tuning.SymmetryTicks)
		r.breakSymmetries()
	}
	r.callWithBudget(r.satSolver, tuning.FinalTicks)
	r.satTried = true
}
