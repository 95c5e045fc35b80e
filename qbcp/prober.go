package qbcp

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
)

// An abstraction of the prefix is given by a level: the universals outer to that level count as
// existential. The constant Original abstracts no universal, and the constant Propositional
// abstracts all universals.
const (
	// Original is the abstraction that leaves the prefix unchanged: every universal stays
	// universal.
	Original logic.Level = 0
	// Propositional makes every variable existential, which leaves plain unit propagation.
	Propositional = logic.Innermost
)

// Prober propagates assumptions without changing the formula. A probe is one call of Begin, followed
// by calls of Assume and Propagate. Its assignment stays readable until the next Begin, even if the
// formula changes.
type Prober struct {
	f        *formula.Formula
	usesPure bool
	flags    clauseFlags

	// abstraction is a level: the current probe treats the universals outer to it as existential.
	// `ignored` is a clause that the current probe leaves out, or NoRef. Prober.Begin sets both
	// fields.
	abstraction logic.Level
	ignored     formula.Ref
	// values gives the value of each literal in the current probe. `reasons` gives, for each
	// variable, the clause that implied its value.
	values  []logic.Value
	reasons []formula.Ref
	// trail lists the true literals in the order of assignment. The watches of trail[:propagated]
	// have been visited.
	trail      []logic.Lit
	propagated int
	conflict   formula.Ref

	watching
	purity
	supports

	// seen and `causes` are temporary storage for Prober.Causes.
	seen   formula.Marks
	causes []logic.Lit
}

// clauseFlags are the flags that the prober sets in clauses.
type clauseFlags struct {
	// irregular marks the clauses whose two watched literals may be valid only while some
	// universals count as existential. watching.irregular lists these clauses.
	irregular formula.Flag
	// satisfied marks the clauses that the current probe has satisfied. purity.satisfied lists
	// these clauses.
	satisfied formula.Flag
	// supporting marks each clause that is, or once was, the witness that some universal literal
	// still occurs. See `supports` for how these witnesses serve the pure rule.
	supporting formula.Flag
}

// Begin starts a probe, which is a propagation under assumptions. `abstraction` is a level: the
// universals outer to it count as existential in the probe. `ignored` is a clause that the probe
// leaves out, or NoRef. The formula's unit clauses take part in every probe.
func (p *Prober) Begin(abstraction logic.Level, ignored formula.Ref) {
	// Universal reduction within a probe relies on a linear order of the blocks. A DQBF has no such
	// order, so its probes use plain unit propagation.
	if !p.f.Linear() {
		abstraction = Propositional
	}
	p.Undo(0)
	p.updateWatches(abstraction)
	p.abstraction = abstraction
	p.ignored = ignored
	p.f.Tally.Probes++
}

// Sound returns the abstraction of the prefix to pass to Begin for a probe whose result will be
// added as a clause. The argument is the level of the probe's innermost assumption. Sound normally
// returns that level, so that the universals outer to it count as existential. It returns
// Propositional if the run's proof or certificate cannot justify universal reduction within a
// probe.
func (p *Prober) Sound(level logic.Level) logic.Level {
	if !p.f.May(evidence.UnderivedProbe) {
		return Propositional
	}
	return level
}

// SoundToRemove returns the abstraction of the prefix to pass to Begin for a probe that only
// justifies removing a clause. It returns the given level, or Propositional if the run writes a
// proof. Unlike Prober.Sound, it allows universal reduction in a run that builds Herbrand
// functions. Herbrand functions that falsify the formula without the clause also falsify the
// formula with it.
func (p *Prober) SoundToRemove(level logic.Level) logic.Level {
	if !p.f.May(evidence.ReductionInRemoval) {
		return Propositional
	}
	return level
}

// Value returns the value of l in the probe.
func (p *Prober) Value(l logic.Lit) logic.Value { return p.values[l] }

// Reason returns the clause that implied the value of l's variable. It returns NoRef for an
// assumption and for a pure literal.
func (p *Prober) Reason(l logic.Lit) formula.Ref { return p.reasons[l.Var()] }

// Trail returns the true literals in the order of their assignment.
func (p *Prober) Trail() []logic.Lit { return p.trail }

// Conflict returns the clause that became empty, or NoRef.
func (p *Prober) Conflict() formula.Ref { return p.conflict }

// Assume makes the unassigned literal l true.
func (p *Prober) Assume(l logic.Lit) { p.assign(l, formula.NoRef) }

func (p *Prober) assign(l logic.Lit, reason formula.Ref) {
	p.values[l] = logic.True
	p.values[l.Not()] = logic.False
	p.reasons[l.Var()] = reason
	p.trail = append(p.trail, l)
}

// Undo unassigns all but the first `length` literals of the trail. The trail must have had that
// length after a call of Propagate that found no conflict.
func (p *Prober) Undo(length int) {
	for _, l := range p.trail[length:] {
		p.values[l] = logic.Open
		p.values[l.Not()] = logic.Open
	}
	p.trail = p.trail[:length]
	p.propagated = length
	p.conflict = formula.NoRef
}

// Propagate applies the unit rule with universal reduction. It reports false if it finds a conflict.
func (p *Prober) Propagate() bool {
	before := len(p.trail)
	if p.propagated == 0 {
		p.assignUnitClauses()
	}
	for p.conflict == formula.NoRef && p.propagated < len(p.trail) {
		l := p.trail[p.propagated]
		p.propagated++
		p.visitWatches(l.Not())
	}
	p.f.Tally.Propagations += int64(len(p.trail) - before)
	return p.conflict == formula.NoRef
}

func (p *Prober) assignUnitClauses() {
	p.f.Meter.Add(len(p.units))
	for _, c := range p.units {
		if c == p.ignored || p.f.Removed(c) {
			continue
		}
		l := p.f.Lits(c)[0]
		if p.values[l] == logic.False {
			p.conflict = c
			return
		}
		if p.values[l] == logic.Open {
			p.assign(l, c)
		}
	}
}

// existential reports whether l counts as existential in the probe's abstraction.
func (p *Prober) existential(l logic.Lit) bool {
	level := p.f.Level(l)
	return !level.Universal() || level < p.abstraction
}

// Causes returns the trail literals whose variables are in the clause, and all their ancestors in
// the implication graph. The result is in the reverse order of the trail.
func (p *Prober) Causes(clause []logic.Lit) []logic.Lit {
	p.seen.Fit(p.f)
	p.seen.Reset()
	p.markAssigned(clause)
	p.causes = p.causes[:0]
	for i := len(p.trail) - 1; len(p.causes) < len(p.seen.Lits()); i-- {
		l := p.trail[i]
		if !p.seen.Has(l) {
			continue
		}
		p.causes = append(p.causes, l)
		if reason := p.Reason(l); reason != formula.NoRef {
			p.markAssigned(p.f.Lits(reason))
		}
	}
	return p.causes
}

// markAssigned adds to p.seen, for each assigned variable of the clause, the variable's true
// literal.
func (p *Prober) markAssigned(clause []logic.Lit) {
	p.f.Meter.Add(len(clause))
	for _, l := range clause {
		if p.values[l] != logic.Open {
			p.seen.Add(l.NotIf(p.values[l] == logic.False))
		}
	}
}
