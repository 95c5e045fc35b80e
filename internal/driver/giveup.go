package driver

// Most short searches fail, and a failed search is pure cost. So an engine leaves a short search as
// soon as its recent progress shows that it cannot finish within the budget. The rules read only
// ticks and counts, so a run stays repeatable.

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
)

// drawsOnBudget reports whether an engine's ticks count against the budget of a short search. That
// is true for the engines of the technique "search", and false for an engine that is a technique of
// its own.
func (w *worker) drawsOnBudget() bool { return w.row.technique == "" }

// payOnTop extends the budget of a short search by the ticks of a turn, if the turn's engine does
// not belong to the technique "search". The engines of that technique thus keep their whole budget.
// Once they have all ended, the budget is no longer extended.
func (d *driver) payOnTop(w *worker, ticks work.Ticks) {
	if !w.isEngine() || w.snapshot.budget == 0 || w.drawsOnBudget() {
		return
	}
	if slices.ContainsFunc(d.workers, (*worker).drawsOnBudget) {
		w.snapshot.extra += ticks
		d.end += ticks
	}
}

// giveUpIfHopeless retires an idle engine that is unlikely to finish its short search. The rest of
// the engine's share is forfeited, so the other engines get no more ticks than before.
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

// unspentShare returns the ticks that an engine would still get in its short search.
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
	// stretch is the factor that extrapolates the engine's recent progress, measured since the
	// sample w.older, to the whole budget.
	stretch := float64(search.budget) / float64(max(w.ticks-w.older.ticks, 1))
	switch {
	case !w.drawsOnBudget():
		// Only the engines of the technique "search" measure their progress, so no other engine
		// counts as hopeless.
		return false
	case w.row.reportsAdvance && search.shape == fewBlocks:
		// With few blocks, QCDCL either wins at once or is much slower than expansion.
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

// staysInInnerBlocks reports whether a search, at its recent speed, would not rule out even one
// assignment of the outermost block in the whole budget.
func (w *worker) staysInInnerBlocks(stretch float64) bool {
	var outermostStep game.Advance
	outermostStep.Step(w.snapshot.firstLevel)
	expected := float64(w.status.Advance-w.older.advance) * stretch
	return w.status.Steps >= tuning.LeastConflicts && expected < float64(outermostStep)
}

// keepsItsFreedom reports whether an engine, at its recent speed, would still have many assignments
// of the outermost block to try after the whole budget.
func (w *worker) keepsItsFreedom(stretch float64) bool {
	if w.status.Steps < tuning.LeastRefinements || w.older.freedom == 0 {
		return false
	}
	expectedFall := float64(w.older.freedom-w.status.Freedom) * stretch
	isNearEnd := w.snapshot.shape == fewBlocks && w.status.Freedom <= tuning.SmallFreedom
	return !isNearEnd && expectedFall < float64(w.status.Freedom)
}
