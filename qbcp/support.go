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
	// supportOf gives, for each universal literal, a clause that shows that the literal still
	// occurs. The slice is indexed by literal, and the entries of existential literals are unused.
	supportOf []support
	// supportCount[e] is the number of universal literals that watch the existential literal e. A
	// universal literal u watches one inner existential from one of its clauses. While that
	// existential is unassigned, universal reduction cannot remove u from the clause.
	supportCount []int32
	// unsupported lists the universal literals that must be checked for purity again. Each
	// universal literal u watches one clause in which it occurs. u is listed when the probe
	// satisfies that clause. It is also listed when the probe falsifies an existential of that
	// clause, since universal reduction may then remove u.
	unsupported []logic.Lit
	// supportsAt is 1 plus the value that Formula.Version had when renewSupports last ran. It lets
	// renewSupports skip its work while the formula is unchanged.
	supportsAt formula.Version
}

// support is the evidence that a universal literal still occurs. It consists of a clause with the
// literal, and an inner existential of that clause, which prevents universal reduction. The zero
// value means that no such clause is known.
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

// renewSupports makes sure that each occurring universal literal has a support: a clause with the
// literal, together with an inner existential of that clause. It ignores the probe's assignment.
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

// suspectSupportsIn queues for a purity check each universal literal that watches c. A universal
// literal watches one clause as the witness that the literal still occurs.
func (p *Prober) suspectSupportsIn(c formula.Ref) {
	for _, l := range p.f.Lits(c) {
		if s := p.supportOf[l]; s.known && s.clause == c {
			p.unsupported = append(p.unsupported, l)
		}
	}
}

// suspectSupportsOn handles a literal that has become false. Each universal literal relies on one
// clause to show that it still occurs. If that clause contains the false literal, universal
// reduction may now apply, so the universal literal is queued to be checked for purity.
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

// nextReducedAway returns a universal literal u whose variable has become pure through universal
// reduction. Under the probe's assignment, reduction removes u from every unsatisfied clause, while
// ¬u still occurs. The result is NoLit if there is no such literal.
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

// falsifyNegation applies the pure rule after universal reduction has removed the universal literal
// u from all unsatisfied clauses. It makes ¬u false, but does not make u true. The reason is that a
// probe does not really shorten clauses: they still contain u, and would wrongly count as satisfied
// if u were true.
func (p *Prober) falsifyNegation(u logic.Lit) {
	p.Assume(u)
	p.values[u] = logic.Open
}
