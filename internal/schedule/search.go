package schedule

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/portfolio"
	"qprep/qdimacs"
	"slices"
	"time"
)

// The search technique gives the formula to the engines, and changes nothing unless they decide it.
// The first epoch has a short search on the input and one on the result. Later epochs resume one
// portfolio, for as much work as they gave the other techniques.

// searcher is the state of that technique.
type searcher struct {
	// search is nil if it is switched off, or has nothing more to find.
	search *Account
	// input is the formula before any clause technique. Elimination takes away gates, without which
	// some easy formulas are hard.
	input *portfolio.Position
	// inputLiterals is the size of that.
	inputLiterals work.Ticks
	engines       *portfolio.Portfolio
	// offered is the hardness of the last formula that the engines got, or zero.
	offered Hardness
}

func (r *Run) searchOptions() portfolio.Options {
	return portfolio.Options{MaxBytes: min(r.F.Memory.Room(), tuning.UsualRoom)}
}

// position takes down the formula, or returns nil if it would take more than the budget to load.
func (r *Run) position(role portfolio.Role, budget work.Ticks) (position *portfolio.Position) {
	const perLiteral, learnt = 200, 32 << 20
	f := r.F
	if r.search == nil || r.over() || work.Ticks(r.size())*tuning.LoadTicks > budget || !f.Memory.Affords(int64(r.size())*perLiteral+learnt) {
		return nil
	}
	start := time.Now()
	position = r.searchOptions().NewPosition(f, r.Gates(), role)
	r.search.Time += time.Since(start)
	return position
}

func (r *Run) keepInput() {
	r.input, r.inputLiterals = r.position(portfolio.Brief, r.config.Effort.last.of(tuning.InputSearchTicks)), work.Ticks(r.size())
}

func (r *Run) searchInput() {
	budget := r.scale.of(tuning.InputSearchTicks)
	if loading := r.inputLiterals * tuning.LoadTicks; r.input != nil && loading <= budget {
		// Loading comes on top, or a large formula would get no search at all.
		budget += loading / 2
		// With many alternations, a search that succeeds at all does so early.
		if !r.input.FewBlocks() {
			budget = budget * 5 / 16
		}
		r.searchBriefly(r.input, budget)
	}
	if !r.Eager() {
		r.input = nil
	}
}

// searchResult makes a second try, which is only worth it if the techniques have left little.
func (r *Run) searchResult() {
	if budget := r.scale.of(tuning.ResultSearchTicks); r.size() <= tuning.MaxSearchedResult && !r.finished {
		r.searchBriefly(r.position(portfolio.Brief, budget), budget)
	}
}

func (r *Run) searchBriefly(position *portfolio.Position, budget work.Ticks) {
	if position != nil && !r.finished {
		engines := portfolio.New(r.searchOptions())
		defer engines.Close()
		engines.Add(position)
		r.runEngines(engines, budget)
	}
}

// searchOn resumes the engines, and reports whether they could find more.
func (r *Run) searchOn(budget work.Ticks) bool {
	if r.search == nil || r.over() {
		return false
	}
	if r.engines == nil {
		r.engines = portfolio.New(r.searchOptions())
		if r.input != nil {
			r.engines.Add(r.input.As(portfolio.Input))
		}
	}
	if r.offered == 0 || r.Hardness().ClearlyBelow(r.offered) {
		if position := r.position(portfolio.Simplified, budget); position != nil {
			r.offered = r.Hardness()
			r.engines.Add(position)
		}
	}
	r.OfferDefinitions(r.engines)
	r.OfferExpansion(r.engines)
	r.runEngines(r.engines, budget)
	return r.search != nil && (!r.engines.Exhausted() || r.offered == 0 && !r.F.Memory.Starved())
}

func (r *Run) runEngines(engines *portfolio.Portfolio, budget work.Ticks) {
	if r.search == nil || r.over() {
		return
	}
	f := r.F
	r.charge(r.search, work.Unlimited, func() {
		f.Tally.Probes++
		verdict := engines.Run(budget, f.Meter.Stopped)
		if verdict == nil {
			return
		}
		// One winning move would lose the others that frozen variables must keep.
		frozen := func(l logic.Lit) bool { return int(l.Var()) < f.Vars() && f.Frozen(l) }
		if move := verdict.Move(); verdict.Truth == qdimacs.False || !slices.ContainsFunc(move, frozen) {
			f.Decide(verdict.Moment, verdict.Truth, move)
		}
		r.search = nil
	})
}

func (r *Run) endSearch() {
	if r.engines != nil {
		r.engines.Close()
	}
	r.searcher = searcher{}
}
