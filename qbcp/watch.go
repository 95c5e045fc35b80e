package qbcp

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// watching keeps the first two literals of each clause watched. They are chosen
// so that the clause cannot be unit while both are open: two existentials, or
// an existential and a universal outer to it.
//
// Under an abstraction a pair may hold only because a universal counts as
// existential. Such clauses are flagged irregular, and get a new pair before a
// probe on a finer abstraction.
type watching struct {
	watches   [][]watch // by literal
	backing   []watch
	units     []formula.Ref
	irregular []formula.Ref
	coarsest  logic.Level // abstraction that made an irregular pair
	layout    formula.Layout
	end       formula.Ref // clauses before it are watched
}

// watch names a clause and one of its literals, which if true spares the visit.
type watch struct {
	blocker logic.Lit
	clause  formula.Ref
}

// binary marks the blocker of a clause that has no third literal.
const binary logic.Lit = 1 << 31

// sync brings the watches up to date with the formula. That takes seconds on a large one,
// so once the run is stopped it watches no further clause. Probes then only find less.
func (p *Prober) sync(abstraction logic.Level) {
	f := p.f
	p.values = logic.Extend(p.values, 2*f.Vars())
	p.reasons = logic.Extend(p.reasons, f.Vars())
	p.watches = logic.Extend(p.watches, 2*f.Vars())
	if p.layout != f.Layout() {
		p.rebuild()
	}
	if abstraction < p.coarsest {
		for _, c := range p.irregular {
			f.Clear(c, p.flags.irregular)
			if !f.Removed(c) && !p.regular(f.Lits(c)) {
				p.unwatch(f.Lits(c)[0], c)
				p.unwatch(f.Lits(c)[1], c)
				p.attach(c)
			}
		}
		p.irregular = p.irregular[:0]
		p.coarsest = Original
	}
	if p.end != f.End() {
		for c := range f.ClausesFrom(p.end) {
			if f.Meter.Interrupted() {
				break
			}
			p.attach(c)
		}
		p.end = f.End()
		p.units = slices.DeleteFunc(p.units, f.Removed)
	}
}

// rebuild empties all watch lists and cuts them from one block of memory.
func (p *Prober) rebuild() {
	f := p.f
	sizes := make([]uint32, len(p.watches))
	total := 0
	for c := range f.Clauses() {
		if f.Meter.Interrupted() {
			break
		}
		f.Clear(c, p.flags.irregular)
		if f.Size(c) > 1 {
			lits := f.Lits(c)
			p.choosePair(lits)
			sizes[lits[0]]++
			sizes[lits[1]]++
			total += 2
		}
	}
	for l := range 2 * f.Vars() {
		// Each watch list gets one spare place, which saves most of them from ever being moved.
		if f.Count(logic.Lit(l)) > int(sizes[l]) {
			sizes[l]++
			total++
		}
	}
	p.backing = logic.Extend(p.backing[:0], total)
	rest := p.backing
	for l, size := range sizes {
		p.watches[l] = rest[:0:size]
		rest = rest[size:]
	}
	f.Meter.Add(f.Vars() + f.NumLiterals())
	p.units = p.units[:0]
	p.irregular = p.irregular[:0]
	p.coarsest = Original
	p.layout = f.Layout()
	p.end = 0
	p.innermostKnown = false
}

// regular reports whether the first two literals are a pair on the original
// prefix, and so on every abstraction.
func (p *Prober) regular(lits []logic.Lit) bool {
	return !max(p.f.Level(lits[0]), p.f.Level(lits[1])).Universal()
}

// choosePair makes the first two literals regular. The clause is reduced, so
// its innermost literal is existential and pairs with any other.
func (p *Prober) choosePair(lits []logic.Lit) {
	if p.regular(lits) {
		return
	}
	for i, l := range lits {
		if p.f.Level(l) > p.f.Level(lits[0]) {
			lits[0], lits[i] = l, lits[0]
		}
	}
}

func (p *Prober) attach(c formula.Ref) {
	lits := p.f.Lits(c)
	if len(lits) == 1 {
		p.units = append(p.units, c)
		return
	}
	p.choosePair(lits)
	var kind logic.Lit
	if len(lits) == 2 {
		kind = binary
	}
	p.watches[lits[0]] = append(p.watches[lits[0]], watch{lits[1] | kind, c})
	p.watches[lits[1]] = append(p.watches[lits[1]], watch{lits[0] | kind, c})
}

func (p *Prober) unwatch(l logic.Lit, c formula.Ref) {
	ws := p.watches[l]
	last := len(ws) - 1
	at := last
	for ws[at].clause != c {
		at--
	}
	p.f.Meter.Add((last - at) / 4)
	ws[at] = ws[last]
	p.watches[l] = ws[:last]
}

// visitWatches looks at the clauses that watch a literal that became false, or at
// some of them once the run is stopped.
func (p *Prober) visitWatches(falsified logic.Lit) {
	const longList = 1 << 10
	ws := p.watches[falsified]
	ticks := 0
	kept := 0
	next := 0
	for next < len(ws) && p.conflict == formula.NoRef && (next < longList || !p.f.Meter.StoppedAt(next)) {
		w := ws[next]
		next++
		blocker := w.blocker &^ binary
		switch {
		case p.values[blocker] == logic.True || w.clause == p.ignored:
		case p.f.Removed(w.clause):
			continue
		case w.blocker == blocker:
			ticks += 2
			w.blocker = p.visit(w.clause, falsified)
			if w.blocker == logic.NoLit {
				continue
			}
		case p.values[blocker] == logic.Open && p.existential(blocker):
			ticks++
			p.assign(blocker, w.clause)
		default:
			p.conflict = w.clause
		}
		ws[kept] = w
		kept++
	}
	p.f.Meter.Add(2 + ticks + next/2)
	if kept != next {
		p.watches[falsified] = ws[:kept+copy(ws[kept:], ws[next:])]
	}
}

// visit examines a clause with a false watch. It returns the blocker with which
// the watch stays, or NoLit if it moved.
func (p *Prober) visit(c formula.Ref, falsified logic.Lit) logic.Lit {
	lits := p.f.Lits(c)
	other := lits[0] ^ lits[1] ^ falsified
	lits[0], lits[1] = other, falsified
	value := p.values[other]
	if value == logic.True {
		return other
	}
	if value == logic.False || !p.existential(other) {
		return p.visitWithoutAnchor(c, lits)
	}
	for i, l := range lits[2:] {
		switch value := p.values[l]; {
		case value == logic.True:
			return l
		case value == logic.Open && (p.existential(l) || p.f.Level(l) < p.f.Level(other)):
			p.f.Meter.Add(i / 4)
			lits[1], lits[i+2] = l, falsified
			p.watchSecond(c, lits)
			return logic.NoLit
		}
	}
	p.f.Meter.Add(len(lits) / 4)
	p.assign(other, c)
	return other
}

// visitWithoutAnchor is visit when the other watch is no open existential, so
// that both may have to move.
func (p *Prober) visitWithoutAnchor(c formula.Ref, lits []logic.Lit) logic.Lit {
	p.f.Meter.Add(len(lits) / 2)
	anchor := -1
	for i, l := range lits {
		switch value := p.values[l]; {
		case value == logic.True:
			return l
		case value == logic.Open && p.existential(l) && (anchor < 0 || p.f.Level(l) > p.f.Level(lits[anchor])):
			anchor = i
		}
	}
	if anchor < 0 {
		p.conflict = c
		return lits[0]
	}
	e := lits[anchor]
	partner := slices.IndexFunc(lits, func(l logic.Lit) bool {
		return l != e && p.values[l] == logic.Open && (p.existential(l) || p.f.Level(l) < p.f.Level(e))
	})
	if partner < 0 {
		p.assign(e, c)
		return e
	}
	if partner > 0 {
		p.unwatch(lits[0], c)
		lits[0], lits[partner] = lits[partner], lits[0]
		p.watches[lits[0]] = append(p.watches[lits[0]], watch{e, c})
	}
	lits[1], lits[anchor] = e, lits[1]
	p.watchSecond(c, lits)
	return logic.NoLit
}

func (p *Prober) watchSecond(c formula.Ref, lits []logic.Lit) {
	p.watches[lits[1]] = append(p.watches[lits[1]], watch{lits[0], c})
	if p.regular(lits) {
		return
	}
	p.coarsest = max(p.coarsest, p.abstraction)
	if !p.f.Has(c, p.flags.irregular) {
		p.f.Set(c, p.flags.irregular)
		p.irregular = append(p.irregular, c)
	}
}
