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
	// lost is indexed by literal, and counts the literal's occurrences in the clauses that the
	// probe has satisfied.
	lost []int32
	// vanished lists the unassigned literals that now occur only in clauses that the probe has
	// satisfied.
	vanished []logic.Lit

	// universals caches the list of universal variables. innermostUniversal caches the deepest
	// level of a universal, and is 0 if there is no universal. Both fields are valid while
	// universalsKnown is true.
	universals         []logic.Var
	innermostUniversal logic.Level
	universalsKnown    bool
}

// PropagatePure continues a probe after a call of Propagate without conflict. It also applies the pure
// rule, if the run allows that, and reports false if it finds a conflict. The probe cannot be
// continued afterwards.
//
// A pure literal is a best choice for its player, but it is not implied. So a conflict proves that
// the abstraction is false under the assumptions, but the new literals on the trail prove nothing.
func (p *Prober) PropagatePure() bool {
	// Without universals, the pure rule cannot lead to a conflict, so it is skipped. Assigning a
	// pure existential only satisfies clauses. Only a pure universal shortens clauses.
	if !p.usesPure || !p.abstractionHasUniversals() {
		return true
	}
	p.lost = logic.Extend(p.lost, 2*p.f.Vars())
	p.renewSupports()
	defer p.resetPurity()
	counted := 0
	for {
		for ; counted < len(p.trail); counted++ {
			if l := p.trail[counted]; p.values[l] == logic.True {
				p.countSatisfied(l)
				p.suspectSupportsOn(l.Not())
			}
		}
		if !p.assignPure() || p.f.Meter.Spent() {
			return true
		}
		p.f.Tally.Propagations++
		if !p.Propagate() {
			return false
		}
	}
}

// assignPure applies the pure rule once, and reports whether it could.
func (p *Prober) assignPure() bool {
	if l := p.nextPure(); l != logic.NoLit {
		p.Assume(l)
		return true
	}
	if u := p.nextReducedAway(); u != logic.NoLit {
		p.falsifyNegation(u)
		return true
	}
	return false
}

func (p *Prober) abstractionHasUniversals() bool {
	if !p.universalsKnown {
		p.universalsKnown = true
		p.innermostUniversal = 0
		p.universals = p.f.Universals()
		for _, u := range p.universals {
			p.innermostUniversal = max(p.innermostUniversal, p.f.Level(u.Pos()))
		}
	}
	return p.innermostUniversal.Universal() && p.innermostUniversal >= p.abstraction
}

// countSatisfied marks the clauses that contain the true literal l as satisfied. It adds the
// literals of each newly satisfied clause to the counts in p.lost.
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
		if f.Has(c, p.flags.supporting) {
			p.suspectSupportsIn(c)
		}
		f.Meter.Add(1 + f.Size(c))
		for _, k := range f.Lits(c) {
			p.lost[k]++
			if int(p.lost[k]) == f.Count(k) && p.values[k] == logic.Open {
				p.vanished = append(p.vanished, k)
			}
		}
	}
}

// nextPure finds an unassigned variable that the probe has made pure: one of its literals occurs
// only in satisfied clauses. It returns the literal that the pure rule makes true. It returns NoLit
// if there is no such variable.
func (p *Prober) nextPure() logic.Lit {
	for len(p.vanished) > 0 {
		remaining := p.vanished[len(p.vanished)-1].Not()
		p.vanished = p.vanished[:len(p.vanished)-1]
		if p.values[remaining] == logic.Open && p.stillOccurs(remaining) {
			return remaining.NotIf(!p.existential(remaining))
		}
	}
	return logic.NoLit
}

// stillOccurs reports whether l is in a clause that the probe has not satisfied.
func (p *Prober) stillOccurs(l logic.Lit) bool { return int(p.lost[l]) < p.f.Count(l) }

func (p *Prober) resetPurity() {
	for _, c := range p.satisfied {
		p.f.Clear(c, p.flags.satisfied)
		for _, k := range p.f.Lits(c) {
			p.lost[k] = 0
		}
	}
	p.satisfied = p.satisfied[:0]
	p.vanished = p.vanished[:0]
	p.unsupported = p.unsupported[:0]
}
