package reduce

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/core/formula"
	"qprep/internal/core/gate"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// Search gives the formula's circuit to the engines for as long as the budget lasts. It
// changes nothing unless that decides the formula.
type Search struct {
	f *formula.Formula
	// kept is what the next run searches, if it is set.
	kept *position
}

// position is a state of the formula as a circuit.
type position struct {
	gate.Recovered
	moment formula.Moment
	// loading is about the work that an engine takes to start on it.
	loading work.Ticks
	// outer has the variables of the input's outermost block that occur.
	outer []logic.Var
}

// NewSearch returns the technique for the propagator's formula.
func NewSearch(propagator *qbcp.Propagator) *Search { return &Search{f: propagator.F} }

// Keep makes the next run search the formula as it is now, by its circuit if that is known.
// Elimination takes away gates, without which some easy formulas are hard.
func (s *Search) Keep(known *gate.Recovered) {
	const perLiteral, learnt = 200, 32 << 20
	f := s.f
	// The engines write no QRAT. A formula that takes the whole budget to load has no chance.
	if f.Justified() || work.Ticks(f.NumLiterals())*loadTicks > f.Meter.Left() || !f.Memory.Affords(int64(f.NumLiterals())*perLiteral+learnt) {
		return
	}
	if known == nil {
		known = new(gate.Recovery{OneSided: true}.Recover(f))
	}
	s.kept = &position{Recovered: *known, moment: f.Moment(), loading: work.Ticks(f.NumLiterals()) * loadTicks / 2}
	for v := range logic.Var(f.Vars()) {
		if f.Occurs(v) && f.Outermost(v) {
			s.kept.outer = append(s.kept.outer, v)
		}
	}
}

// loadTicks is the least work for each literal with which a search gets anywhere.
const loadTicks = 35

// maxResult is the most literals of a simplified formula that is searched.
const maxResult = 100_000

// Run reports whether the search came to an end.
func (s *Search) Run() bool {
	f, early := s.f, s.kept != nil
	// A second try is only worth it for a formula that the techniques have left small.
	if !early && f.NumLiterals() <= maxResult {
		s.Keep(nil)
	}
	p := s.kept
	s.kept = nil
	if p == nil {
		return f.Justified()
	}
	f.Tally.Probes++
	// Loading comes on top of the budget, or a large formula would get no search at all.
	if early {
		f.Meter.Allow(f.Meter.Left() + p.loading)
	}
	var outcome game.Outcome
	// On an input with many alternations, a search that succeeds at all does so early.
	expanding, searching := f.Meter.Left()/16, f.Meter.Left()
	if expansion.Suits(p.Circuit) {
		expanding = f.Meter.Left() * 2 / 3
	} else if early {
		searching /= 4
	}
	f.Meter.Within(expanding, func() { outcome = expansion.Solve(p.Circuit, f.Meter, expansion.Options{MaxBytes: f.Memory.Room()}) })
	if outcome.Truth == qdimacs.Unknown && !f.Meter.Stopped() {
		f.Meter.Within(searching, func() { outcome = search.Solve(p.Circuit, f.Meter, search.Options{Style: search.StyleFor(p.Circuit)}) })
	}
	if outcome.Truth == qdimacs.Unknown {
		return false
	}
	var move []logic.Lit
	p.Evaluate(outcome.Play)
	for _, v := range p.outer {
		if game.Winner(f.Level(v.Pos())) == outcome.Truth {
			move = append(move, v.Pos().NotIf(!outcome.Play.Holds(p.Lits[v])))
		}
	}
	// One winning move would lose the others that frozen variables must keep.
	if outcome.Truth == qdimacs.False || !slices.ContainsFunc(move, f.Frozen) {
		f.Decide(p.moment, outcome.Truth, move)
	}
	return true
}
