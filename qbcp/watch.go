package qbcp

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// watching is the two-watched-literal scheme, adapted to universal reduction. The first two literals
// of each clause are watched. They are either two existentials, or an existential and a universal
// that is outer to it. While both are unassigned, the clause cannot reduce to a unit.
//
// A pair of watches is regular if it has this form on the original prefix, and so on every
// abstraction. A probe on an abstraction may choose an irregular pair, which relies on a universal
// that counts as existential. Such a pair is replaced before a probe in which that universal may
// count as universal again.
type watching struct {
	// watches has the watch list of each literal. To save allocations, all lists start as subslices
	// of `backing`.
	watches [][]watch
	backing []watch
	// units lists the unit clauses, which have no watches.
	units []formula.Ref
	// irregular lists the clauses whose two watched literals may be valid only on an abstraction of
	// the prefix. An abstraction is a level, and the universals outer to that level count as
	// existential. irregularAt is the deepest such level at which these watches were chosen.
	irregular   []formula.Ref
	irregularAt logic.Level
	// layout is the value that Formula.Layout had when the watch lists were built. The lists must
	// be rebuilt when that value changes, because clauses may have moved in memory. `end` is the
	// position in the clause arena up to which clauses have been given watches.
	layout formula.Layout
	end    formula.Ref
}

// watch is an entry of a watch list.
type watch struct {
	// blocker is another literal of the clause. If it is true, the clause need not be visited.
	blocker logic.Lit
	clause  formula.Ref
}

// binaryBit is set in the blocker of a watch if the clause has only two literals.
const binaryBit logic.Lit = 1 << 31

// updateWatches prepares the watch lists for a probe on an abstraction of the current formula. That
// can take seconds, so it stops adding watches once the run is stopped. Probes then find less, but
// what they find still holds.
func (p *Prober) updateWatches(abstraction logic.Level) {
	f := p.f
	p.values = logic.Extend(p.values, 2*f.Vars())
	p.reasons = logic.Extend(p.reasons, f.Vars())
	p.watches = logic.Extend(p.watches, 2*f.Vars())
	if p.layout != f.Layout() {
		p.resetWatches()
	}
	if abstraction < p.irregularAt {
		p.replaceIrregularPairs()
	}
	if p.end != f.End() {
		p.watchNewClauses()
	}
}

// resetWatches empties all watch lists, and gives each the capacity that it will need.
func (p *Prober) resetWatches() {
	f := p.f
	capacities := make([]uint32, len(p.watches))
	total := 0
	for c := range f.Clauses() {
		if f.Meter.Interrupted() {
			break
		}
		f.Clear(c, p.flags.irregular)
		if f.Size(c) > 1 {
			lits := f.Lits(c)
			p.chooseRegularPair(lits)
			capacities[lits[0]]++
			capacities[lits[1]]++
			total += 2
		}
	}
	for l := range 2 * f.Vars() {
		// If a literal also occurs in a clause that does not watch it, its watch list may grow.
		// Room for one extra entry is enough to save most such lists from being reallocated.
		if f.Count(logic.Lit(l)) > int(capacities[l]) {
			capacities[l]++
			total++
		}
	}
	p.backing = logic.Extend(p.backing[:0], total)
	rest := p.backing
	for l, capacity := range capacities {
		p.watches[l] = rest[:0:capacity]
		rest = rest[capacity:]
	}
	f.Meter.Add(f.Vars() + f.NumLiterals())
	p.units = p.units[:0]
	p.irregular = p.irregular[:0]
	p.irregularAt = Original
	p.layout = f.Layout()
	p.end = 0
	p.universalsKnown = false
	p.forgetSupports()
}

func (p *Prober) replaceIrregularPairs() {
	f := p.f
	for _, c := range p.irregular {
		f.Clear(c, p.flags.irregular)
		if !f.Removed(c) && !p.hasRegularPair(f.Lits(c)) {
			p.unwatch(f.Lits(c)[0], c)
			p.unwatch(f.Lits(c)[1], c)
			p.watchClause(c)
		}
	}
	p.irregular = p.irregular[:0]
	p.irregularAt = Original
}

func (p *Prober) watchNewClauses() {
	f := p.f
	for c := range f.ClausesFrom(p.end) {
		if f.Meter.Interrupted() {
			break
		}
		p.watchClause(c)
	}
	p.end = f.End()
	p.units = slices.DeleteFunc(p.units, f.Removed)
}

// hasRegularPair reports whether lits[0] and lits[1] are valid watches on the original prefix. They
// are valid if the literal with the deeper level is existential.
func (p *Prober) hasRegularPair(lits []logic.Lit) bool {
	return !max(p.f.Level(lits[0]), p.f.Level(lits[1])).Universal()
}

// chooseRegularPair reorders a clause so that its first two literals are valid watches on the
// original prefix: the inner one of the two is existential. The clause is universally reduced, so
// its innermost literal is existential and can be paired with any other literal.
func (p *Prober) chooseRegularPair(lits []logic.Lit) {
	if p.hasRegularPair(lits) {
		return
	}
	for i, l := range lits {
		if p.f.Level(l) > p.f.Level(lits[0]) {
			lits[0], lits[i] = lits[i], lits[0]
		}
	}
}

func (p *Prober) watchClause(c formula.Ref) {
	lits := p.f.Lits(c)
	if len(lits) == 1 {
		p.units = append(p.units, c)
		return
	}
	p.chooseRegularPair(lits)
	var tag logic.Lit
	if len(lits) == 2 {
		tag = binaryBit
	}
	p.addWatch(lits[0], watch{blocker: lits[1] | tag, clause: c})
	p.addWatch(lits[1], watch{blocker: lits[0] | tag, clause: c})
}

func (p *Prober) addWatch(l logic.Lit, w watch) { p.watches[l] = append(p.watches[l], w) }

func (p *Prober) unwatch(l logic.Lit, c formula.Ref) {
	list := p.watches[l]
	last := len(list) - 1
	at := last
	for list[at].clause != c {
		at--
	}
	p.f.Meter.Add((last - at) / 4)
	list[at] = list[last]
	p.watches[l] = list[:last]
}

// visitWatches visits the clauses that watch `falsified`, a literal that has just become false. It
// returns early at a conflict. In a long watch list, it also returns early if the run is stopped.
func (p *Prober) visitWatches(falsified logic.Lit) {
	const longList = 1 << 10
	list := p.watches[falsified]
	ticks := 0
	kept := 0
	next := 0
	for next < len(list) && p.conflict == formula.NoRef {
		if next >= longList && p.f.Meter.StoppedAt(next) {
			break
		}
		w := list[next]
		next++
		blocker := w.blocker &^ binaryBit
		isBinary := w.blocker != blocker
		switch {
		case p.values[blocker] == logic.True || w.clause == p.ignored:
		case p.f.Removed(w.clause):
			continue
		case !isBinary:
			ticks += 2
			w.blocker = p.visitClause(w.clause, falsified)
			if w.blocker == logic.NoLit {
				continue
			}
		case p.values[blocker] == logic.Open && p.existential(blocker):
			ticks++
			p.assign(blocker, w.clause)
		default:
			p.conflict = w.clause
		}
		list[kept] = w
		kept++
	}
	p.f.Meter.Add(2 + ticks + next/2)
	if kept != next {
		unvisited := copy(list[kept:], list[next:])
		p.watches[falsified] = list[:kept+unvisited]
	}
}

// visitClause handles a clause of three or more literals after one of its watched literals has
// become false. If the clause keeps watching the false literal, visitClause returns a new blocking
// literal for that watch. If the clause now watches another literal instead, visitClause returns
// NoLit.
func (p *Prober) visitClause(c formula.Ref, falsified logic.Lit) logic.Lit {
	lits := p.f.Lits(c)
	other := lits[0] ^ lits[1] ^ falsified
	lits[0] = other
	lits[1] = falsified
	otherValue := p.values[other]
	if otherValue == logic.True {
		return other
	}
	if otherValue == logic.False || !p.existential(other) {
		return p.replaceBothWatches(c, lits)
	}
	for i, l := range lits[2:] {
		value := p.values[l]
		if value == logic.True {
			return l
		}
		if value == logic.Open && p.pairsWith(l, other) {
			p.f.Meter.Add(i / 4)
			lits[1] = l
			lits[i+2] = falsified
			p.watchSecond(c, lits)
			return logic.NoLit
		}
	}
	p.f.Meter.Add(len(lits) / 4)
	p.assign(other, c)
	return other
}

// pairsWith reports whether universal reduction leaves l in a clause that has the existential e.
func (p *Prober) pairsWith(l, e logic.Lit) bool {
	level := p.f.Level(l)
	return !level.Universal() || level < p.abstraction || level < p.f.Level(e)
}

// replaceBothWatches handles a clause in which one watched literal has become false, and the other
// watched literal is false or universal. The new watches are the innermost unassigned existential,
// and any other unassigned literal that universal reduction would not remove. The result has the
// same meaning as the result of visitClause.
func (p *Prober) replaceBothWatches(c formula.Ref, lits []logic.Lit) logic.Lit {
	f := p.f
	f.Meter.Add(len(lits) / 2)
	innermostAt := -1
	for i, l := range lits {
		value := p.values[l]
		if value == logic.True {
			return l
		}
		if value != logic.Open || !p.existential(l) {
			continue
		}
		if innermostAt < 0 || f.Level(l) > f.Level(lits[innermostAt]) {
			innermostAt = i
		}
	}
	if innermostAt < 0 {
		p.conflict = c
		return lits[0]
	}
	innermost := lits[innermostAt]
	partnerAt := slices.IndexFunc(lits, func(l logic.Lit) bool {
		return l != innermost && p.values[l] == logic.Open && p.pairsWith(l, innermost)
	})
	if partnerAt < 0 {
		p.assign(innermost, c)
		return innermost
	}
	if partnerAt > 0 {
		p.unwatch(lits[0], c)
		lits[0], lits[partnerAt] = lits[partnerAt], lits[0]
		p.addWatch(lits[0], watch{blocker: innermost, clause: c})
	}
	lits[1], lits[innermostAt] = lits[innermostAt], lits[1]
	p.watchSecond(c, lits)
	return logic.NoLit
}

// watchSecond adds the watch of a clause's second literal. It records the clause as irregular if
// the two watches are valid only on an abstraction of the prefix.
func (p *Prober) watchSecond(c formula.Ref, lits []logic.Lit) {
	p.addWatch(lits[1], watch{blocker: lits[0], clause: c})
	if p.hasRegularPair(lits) {
		return
	}
	p.irregularAt = max(p.irregularAt, p.abstraction)
	if !p.f.Has(c, p.flags.irregular) {
		p.f.Set(c, p.flags.irregular)
		p.irregular = append(p.irregular, c)
	}
}
