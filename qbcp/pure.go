package qbcp

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// purity counts, during one call, the occurrences that a probe has satisfied.
type purity struct {
	lost       []int32 // by literal
	satisfied  []formula.Ref
	candidates []logic.Lit // have lost every occurrence

	innermost      logic.Level // of a universal, in this layout
	innermostKnown bool
}

// PropagatePure carries on after a Propagate without conflict, now with the pure
// rule too if the run allows it, and reports whether there is still none. Only
// Begin may follow.
//
// A pure literal is a good move but no consequence, so this proves that the
// abstraction is false under the assumptions, and nothing about other literals.
func (p *Prober) PropagatePure() bool {
	// Pure existentials never shorten a clause; they only matter by making a
	// universal pure.
	if !p.usesPure || !p.hasUniversals() {
		return true
	}
	p.lost = logic.Extend(p.lost, 2*p.f.Vars())
	defer p.forgetSatisfied()
	for counted := 0; ; {
		for ; counted < len(p.trail); counted++ {
			p.satisfy(p.trail[counted])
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

func (p *Prober) hasUniversals() bool {
	if !p.innermostKnown {
		p.innermost = 0
		p.innermostKnown = true
		for _, u := range p.f.Universals() {
			p.innermost = max(p.innermost, p.f.Level(u.Pos()))
		}
	}
	return p.innermost.Universal() && p.innermost >= p.abstraction
}

func (p *Prober) satisfy(l logic.Lit) {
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
				p.candidates = append(p.candidates, k)
			}
		}
	}
}

// nextPure returns the better value for a variable that occurs in one sign.
func (p *Prober) nextPure() logic.Lit {
	for len(p.candidates) > 0 {
		gone := p.candidates[len(p.candidates)-1]
		p.candidates = p.candidates[:len(p.candidates)-1]
		if left := gone.Not(); p.values[left] == logic.Open && int(p.lost[left]) < p.f.Count(left) {
			return left.NotIf(!p.existential(left))
		}
	}
	return logic.NoLit
}

func (p *Prober) forgetSatisfied() {
	for _, c := range p.satisfied {
		p.f.Clear(c, p.flags.satisfied)
		for _, k := range p.f.Lits(c) {
			p.lost[k] = 0
		}
	}
	p.satisfied = p.satisfied[:0]
	p.candidates = p.candidates[:0]
}
