package qbcp

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
)

// Abstractions with a name. An abstraction is a level: the universal variables
// outer to it count as existential.
const (
	// Original is the prefix as it is.
	Original logic.Level = 0
	// Propositional makes every variable existential, which leaves plain unit
	// propagation.
	Propositional = logic.Innermost
)

// Prober propagates assumptions without changing the formula. What it found
// stays readable until the next Begin, whatever happens to the formula.
type Prober struct {
	f        *formula.Formula
	usesPure bool
	flags    flags

	abstraction logic.Level
	ignored     formula.Ref
	values      []logic.Value // by literal
	reasons     []formula.Ref // by variable
	trail       []logic.Lit
	head        int
	conflict    formula.Ref

	watching
	purity
	seen   formula.Marks
	causes []logic.Lit
}

// flags are the prober's flags of clauses.
type flags struct{ irregular, satisfied formula.Flag }

// Begin starts a probe on an abstraction of the formula without the clause
// ignored, which may be NoRef. Unit clauses take part in every probe.
func (p *Prober) Begin(abstraction logic.Level, ignored formula.Ref) {
	// Reduction within a probe rests on the order of the blocks.
	if !p.f.Linear() {
		abstraction = Propositional
	}
	p.Undo(0)
	p.sync(abstraction)
	p.abstraction = abstraction
	p.ignored = ignored
	p.f.Tally.Probes++
}

// Sound returns the abstraction on which propagation from literals up to that
// level proves something about the formula itself, in steps that the run can
// justify as they are.
func (p *Prober) Sound(level logic.Level) logic.Level {
	if !p.f.May(evidence.UnderivedProbe) {
		return Propositional
	}
	return level
}

// SoundToRemove is Sound for a step that only removes a clause, which Herbrand functions need not know of.
func (p *Prober) SoundToRemove(level logic.Level) logic.Level {
	if !p.f.May(evidence.ReductionInRemoval) {
		return Propositional
	}
	return level
}

// Value returns the value of l in the probe.
func (p *Prober) Value(l logic.Lit) logic.Value { return p.values[l] }

// Reason returns the clause that implied l's variable, or NoRef if it was
// assumed or pure.
func (p *Prober) Reason(l logic.Lit) formula.Ref { return p.reasons[l.Var()] }

// Trail returns the true literals in the order of their assignment.
func (p *Prober) Trail() []logic.Lit { return p.trail }

// Conflict returns the clause that became empty.
func (p *Prober) Conflict() formula.Ref { return p.conflict }

// Assume makes the open literal l true.
func (p *Prober) Assume(l logic.Lit) { p.assign(l, formula.NoRef) }

func (p *Prober) assign(l logic.Lit, reason formula.Ref) {
	p.values[l], p.values[l.Not()] = logic.True, logic.False
	p.reasons[l.Var()] = reason
	p.trail = append(p.trail, l)
}

// Undo cuts the trail back to a length that it had after a Propagate without
// conflict.
func (p *Prober) Undo(length int) {
	for _, l := range p.trail[length:] {
		p.values[l], p.values[l.Not()] = logic.Open, logic.Open
	}
	p.trail = p.trail[:length]
	p.head = length
	p.conflict = formula.NoRef
}

// Propagate applies the unit rule with universal reduction, and reports whether
// it got through without a conflict.
func (p *Prober) Propagate() bool {
	before := len(p.trail)
	if p.head == 0 {
		p.assignUnits()
	}
	for p.conflict == formula.NoRef && p.head < len(p.trail) {
		p.head++
		p.visitWatches(p.trail[p.head-1].Not())
	}
	p.f.Tally.Propagations += int64(len(p.trail) - before)
	return p.conflict == formula.NoRef
}

func (p *Prober) assignUnits() {
	p.f.Meter.Add(len(p.units))
	for _, c := range p.units {
		if c == p.ignored || p.f.Removed(c) {
			continue
		}
		switch l := p.f.Lits(c)[0]; p.values[l] {
		case logic.Open:
			p.assign(l, c)
		case logic.False:
			p.conflict = c
			return
		case logic.True:
		}
	}
}

// existential reports whether l counts as existential in the abstraction.
func (p *Prober) existential(l logic.Lit) bool {
	level := p.f.Level(l)
	return !level.Universal() || level < p.abstraction
}

// Causes returns the literals of the trail that the assigned literals of a
// clause rest on, each before those that it rests on itself.
func (p *Prober) Causes(clause []logic.Lit) []logic.Lit {
	p.seen.Fit(p.f)
	p.seen.Reset()
	see := func(lits []logic.Lit) {
		p.f.Meter.Add(len(lits))
		for _, l := range lits {
			if p.values[l] != logic.Open {
				p.seen.Add(l.NotIf(p.values[l] == logic.False))
			}
		}
	}
	see(clause)
	p.causes = p.causes[:0]
	for i := len(p.trail) - 1; len(p.causes) < len(p.seen.Lits()); i-- {
		if l := p.trail[i]; p.seen.Has(l) {
			p.causes = append(p.causes, l)
			if p.Reason(l) != formula.NoRef {
				see(p.f.Lits(p.Reason(l)))
			}
		}
	}
	return p.causes
}
