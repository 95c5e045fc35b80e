package qbcp

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// purity is the state of the pure rule within a probe. Its counts and lists are empty between two
// calls of PropagatePure.
type purity struct {
	// satisfied lists the clauses that the probe has satisfied.
	satisfied []formula.Ref
	// lost is indexed by literal, and counts the literal's occurrences in those clauses.
	lost []int32
	// vanished lists unassigned literals that have lost all their occurrences.
	vanished []logic.Lit

	// innermostUniversal caches the deepest level of a universal, or 0 if there is none. It is valid
	// while innermostKnown is true.
	innermostUniversal logic.Level
	innermostKnown     bool
}

// PropagatePure continues a probe after a call of Propagate without conflict. It also applies the pure
// rule, if the run allows that, and reports false if it finds a conflict. The probe cannot be
// continued afterwards.
//
// A pure literal is a best choice for its player, but it is not implied. So a conflict proves that
// the abstraction is false under the assumptions, but the new literals on the trail prove nothing.
func (p *Prober) PropagatePure() bool {
	// A pure existential never shortens a clause. It matters only by making a universal pure.
	if !p.usesPure || !p.abstractionHasUniversals() {
		return true
	}
	p.lost = logic.Extend(p.lost, 2*p.f.Vars())
	defer p.resetPurity()
	counted := 0
	for {
		for ; counted < len(p.trail); counted++ {
			p.countSatisfied(p.trail[counted])
		}
		l := p.nextPure()
		if l == logic.NoLit || p.f.Meter.Spent() {
			return true
		}
		p.f.Tally.Propagations++
		p.Assume(l)
		if !p.Propagate() {
			return false
		}
	}
}

func (p *Prober) abstractionHasUniversals() bool {
	if !p.innermostKnown {
		p.innermostKnown = true
		p.innermostUniversal = 0
		for _, u := range p.f.Universals() {
			p.innermostUniversal = max(p.innermostUniversal, p.f.Level(u.Pos()))
		}
	}
	return p.innermostUniversal.Universal() && p.innermostUniversal >= p.abstraction
}

// countSatisfied counts the occurrences that are lost because the true literal l satisfies clauses.
func (p *Prober) countSatisfied(l logic.Lit) {
	f := p.f
	for _, c := range f.Occurrences(l) {
		if f.Meter.Interrupted() {
			return
		}
		f.Meter.Add(1)
		if f.Has(c, p.flags.satisfied) {
			continue
		}
		f.Set(c, p.flags.satisfied)
		p.satisfied = append(p.satisfied, c)
		f.Meter.Add(1 + f.Size(c))
		for _, k := range f.Lits(c) {
			p.lost[k]++
			if int(p.lost[k]) == f.Count(k) && p.values[k] == logic.Open {
				p.vanished = append(p.vanished, k)
			}
		}
	}
}

// nextPure returns a literal that the pure rule makes true, or NoLit.
func (p *Prober) nextPure() logic.Lit {
	for len(p.vanished) > 0 {
		remaining := p.vanished[len(p.vanished)-1].Not()
		p.vanished = p.vanished[:len(p.vanished)-1]
		stillOccurs := int(p.lost[remaining]) < p.f.Count(remaining)
		if p.values[remaining] == logic.Open && stillOccurs {
			return remaining.NotIf(!p.existential(remaining))
		}
	}
	return logic.NoLit
}

func (p *Prober) resetPurity() {
	for _, c := range p.satisfied {
		p.f.Clear(c, p.flags.satisfied)
		for _, k := range p.f.Lits(c) {
			p.lost[k] = 0
		}
	}
	p.satisfied = p.satisfied[:0]
	p.vanished = p.vanished[:0]
}
