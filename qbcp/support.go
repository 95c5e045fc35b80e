package qbcp

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// supports finds the universals that become pure through universal reduction.
//
// Within a probe, a universal literal also loses an occurrence when all inner existentials of the
// clause become false. Counting those losses would double the work of the pure rule. Instead, each
// universal literal watches one support: a clause in which it still occurs, and an existential of that
// clause that is inner to it. Another support is sought only if the clause is satisfied or the
// existential is falsified. Like a watched literal, a support stays valid when a probe is undone.
type supports struct {
	// supportOf is indexed by literal. Only the entries of universal literals are used.
	supportOf []support
	// supportCount is indexed by existential literal. It counts the universal literals whose
	// support relies on that existential literal.
	supportCount []int32
	// unsupported lists the universal literals whose supporting clause may no longer show, under
	// the probe's assignment, that the literal occurs.
	unsupported []logic.Lit
	// supportsAt is 1 plus the formula's version for which the supports were last renewed.
	supportsAt formula.Version
}

// support shows that a universal literal occurs. The zero value stands for no support.
type support struct {
	known       bool
	clause      formula.Ref
	existential logic.Lit
}

// forgetSupports drops the supporting clause of every universal literal. It is called after the
// formula has moved its clauses in memory, which makes the stored clause references invalid.
func (p *Prober) forgetSupports() {
	clear(p.supportOf)
	clear(p.supportCount)
	p.supportsAt = 0
}

// renewSupports finds a supporting clause for each universal literal that occurs in the formula and
// lacks such a clause. It ignores the probe's assignment.
func (p *Prober) renewSupports() {
	f := p.f
	if p.supportsAt == f.Version()+1 {
		return
	}
	p.supportsAt = f.Version() + 1
	p.supportOf = logic.Extend(p.supportOf, 2*f.Vars())
	p.supportCount = logic.Extend(p.supportCount, 2*f.Vars())
	f.Meter.Add(len(p.universals))
	for _, v := range p.universals {
		for _, u := range v.Lits() {
			old := p.supportOf[u]
			if f.Count(u) == 0 || old.known && !f.Removed(old.clause) {
				continue
			}
			c := f.Occurrences(u)[0]
			innermost := u
			for _, l := range f.Lits(c) {
				if f.Level(l) > f.Level(innermost) {
					innermost = l
				}
			}
			p.setSupport(u, c, innermost)
		}
	}
}

func (p *Prober) setSupport(u logic.Lit, c formula.Ref, existential logic.Lit) {
	if old := p.supportOf[u]; old.known {
		p.supportCount[old.existential]--
	}
	p.supportOf[u] = support{known: true, clause: c, existential: existential}
	p.supportCount[existential]++
	p.f.Set(c, p.flags.supporting)
}

// suspectSupportsIn finds the universal literals whose supporting clause is c, and queues them to
// be checked again.
func (p *Prober) suspectSupportsIn(c formula.Ref) {
	for _, l := range p.f.Lits(c) {
		if s := p.supportOf[l]; s.known && s.clause == c {
			p.unsupported = append(p.unsupported, l)
		}
	}
}

// suspectSupportsOn finds the universal literals whose supporting clause contains the falsified
// literal, and queues them to be checked again.
func (p *Prober) suspectSupportsOn(falsified logic.Lit) {
	if p.supportCount[falsified] == 0 {
		return
	}
	p.f.Meter.Add(p.f.Count(falsified))
	for _, c := range p.f.Occurrences(falsified) {
		if p.f.Has(c, p.flags.supporting) {
			p.suspectSupportsIn(c)
		}
	}
}

// nextReducedAway returns a universal literal that reduction has removed from every unsatisfied clause
// while its negation still occurs, or NoLit.
func (p *Prober) nextReducedAway() logic.Lit {
	for len(p.unsupported) > 0 {
		u := p.unsupported[len(p.unsupported)-1]
		p.unsupported = p.unsupported[:len(p.unsupported)-1]
		unassigned := p.values[u] == logic.Open && p.values[u.Not()] == logic.Open
		if unassigned && !p.existential(u) && p.stillOccurs(u.Not()) && !p.findSupport(u) {
			return u
		}
	}
	return logic.NoLit
}

// findSupport looks for an unsatisfied clause from which universal reduction does not remove u
// under the probe's assignment. It stores that clause as the support of u, and reports whether it
// found such a clause.
func (p *Prober) findSupport(u logic.Lit) bool {
	f := p.f
	for _, c := range f.Occurrences(u) {
		f.Meter.Add(1)
		if f.Has(c, p.flags.satisfied) {
			continue
		}
		f.Meter.Add(f.Size(c) / 2)
		for _, l := range f.Lits(c) {
			if p.values[l] == logic.Open && f.DependsOn(l, u) {
				p.setSupport(u, c, l)
				return true
			}
		}
	}
	return false
}

// falsifyNegation applies the pure rule to a universal literal that nextReducedAway returned. It makes
// ¬u false, but leaves u unassigned: the clauses from which u was reduced must not become satisfied.
func (p *Prober) falsifyNegation(u logic.Lit) {
	p.Assume(u)
	p.values[u] = logic.Open
}
