package driver

// During a simplification, the engines make short attempts to solve the formula, called short
// searches. Most of these fail, and a failed search only costs time. So an engine gives up as soon
// as its recent progress shows that it cannot finish within the budget. The rules in this file read
// only ticks and counts, so a run stays repeatable.

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
)

// drawsOnBudget reports whether the ticks of w's engine count against the budget of a short search
// (a brief attempt to solve the formula during simplification). It is true for the engines that
// users enable with the technique "search". It is false for an engine that has a separate technique
// name, such as "guess".
func (w *worker) drawsOnBudget() bool { return w.row.technique == "" }

// payOnTop keeps special engines, such as "guess", from using up the tick budget of a short search.
// If w runs such an engine, payOnTop adds the ticks that w has just spent to the budget. It does so
// only while some ordinary engine (see drawsOnBudget) is still in the run.
func (d *driver) payOnTop(w *worker, ticks work.Ticks) {
	if !w.isEngine() || w.snapshot.budget == 0 || w.drawsOnBudget() {
		return
	}
	if slices.ContainsFunc(d.workers, (*worker).drawsOnBudget) {
		w.snapshot.extra += ticks
		d.end += ticks
	}
}

// giveUpIfHopeless removes the paused engine w if it is unlikely to decide the formula within the
// budget of a short search. All engines of the search share that budget. The budget is reduced by
// the ticks that w would still have got, so that the other engines do not inherit these ticks.
func (d *driver) giveUpIfHopeless(w *worker) {
	search := w.snapshot
	if !w.isEngine() || search.budget == 0 || w.fate != "" || w.verdict != nil {
		return
	}
	if d.unproved != nil || !w.hopeless() {
		return
	}
	search.forfeited += d.unspentShare(w)
	d.end = min(d.end, search.searchEnd()+search.extra)
	d.retire(w, gaveUp)
}

// unspentShare returns the number of ticks that the engine w has not yet used of its share of a
// short search's budget.
func (d *driver) unspentShare(w *worker) work.Ticks {
	var shares weight
	for _, other := range d.workers {
		if other.drawsOnBudget() {
			shares += other.share
		}
	}
	allowance := w.snapshot.searchEnd() * work.Ticks(w.share) / work.Ticks(max(shares, 1))
	return max(allowance-w.ticks, 0)
}

// hopeless reports whether an engine is unlikely to finish within the budget of its short search.
func (w *worker) hopeless() bool {
	search := w.snapshot
	// `stretch` is the factor that extrapolates the engine's recent progress to the whole budget of
	// the search. Recent progress is the progress since the measurement w.older.
	stretch := float64(search.budget) / float64(max(w.ticks-w.older.ticks, 1))
	switch {
	case !w.drawsOnBudget():
		// Special engines, such as "guess", are exempt from the search's budget and do not measure
		// their progress. They never count as hopeless.
		return false
	case w.row.reportsAdvance && search.shape == fewBlocks:
		// On a prefix with few blocks, QCDCL either decides the formula at once or is much slower
		// than the expansion engine. So QCDCL gives up after a small, fixed number of ticks.
		loading := work.Ticks(search.literals) * tuning.LoadTicks / 2
		return w.ticks+loading >= tuning.FewBlocksSearchTicks
	case w.row.reportsAdvance:
		return w.staysInInnerBlocks(stretch)
	default:
		// The engine may give up only early in the search. Later its measure of progress often
		// stalls although the engine goes on to find a verdict.
		return w.ticks < search.budget/tuning.TrialDivisor && w.keepsItsFreedom(stretch)
	}
}

// staysInInnerBlocks reports whether a QCDCL engine is too slow to rule out even one assignment of
// the outermost block within the whole budget. The prediction uses the engine's recent speed.
func (w *worker) staysInInnerBlocks(stretch float64) bool {
	var outermostStep game.Advance
	outermostStep.Step(w.snapshot.firstLevel)
	expected := float64(w.status.Advance-w.older.advance) * stretch
	return w.status.Steps >= tuning.LeastConflicts && expected < float64(outermostStep)
}

// keepsItsFreedom predicts whether an engine would still have many assignments of the outermost
// block left to try after spending the whole budget. The prediction uses the engine's recent speed.
func (w *worker) keepsItsFreedom(stretch float64) bool {
	if w.status.Steps < tuning.LeastRefinements || w.older.freedom == 0 {
		return false
	}
	expectedFall := float64(w.older.freedom-w.status.Freedom) * stretch
	isNearEnd := w.snapshot.shape == fewBlocks && w.status.Freedom <= tuning.SmallFreedom
	return !isNearEnd && expectedFall < float64(w.status.Freedom)
}
