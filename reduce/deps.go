package reduce

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/dependency"
	"qprep/qbcp"
)

// Dependencies is universal reduction under the reflexive resolution-path
// dependency scheme. A universal literal u leaves a clause if no resolution path
// leads from there to a clause with ¬u through existentials inner to u; a path
// leaves each clause by another variable than it came in by.
//
// The relation is computed for one literal, used and forgotten, so it cannot go
// stale and no other rule ever sees it. Removing u opens no new path.
//
// See Slivovsky and Szeider, "Soundness of Q-Resolution with Dependency Schemes" (TCS 2016).
type Dependencies struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	scan       formula.Scan
	reached    formula.Marks
	visited    []formula.Ref
	free       []formula.Ref
}

// NewDependencies returns the technique for the propagator's formula.
func NewDependencies(propagator *qbcp.Propagator) *Dependencies {
	return &Dependencies{propagator: propagator, f: propagator.F}
}

// Run works within the budget and reports whether it reached its fixed point.
func (d *Dependencies) Run() bool {
	f := d.f
	d.reached.Fit(f)
	return d.scan.Vars(f, func(v logic.Var) {
		if !f.Universal(v.Pos()) || f.Spared(v.Pos()) {
			return
		}
		if !f.Linear() {
			d.narrow(v.Pos())
		}
		for _, u := range v.Lits() {
			for _, c := range d.independent(u) {
				f.DropUniversal(c, u)
			}
		}
		d.propagator.Propagate()
	})
}

// independent returns the clauses with u that no path from ¬u reaches.
func (d *Dependencies) independent(u logic.Lit) []formula.Ref {
	f := d.f
	d.reached.Reset()
	d.visited = d.visited[:0]
	d.free = d.free[:0]
	left := f.Count(u)
	left -= d.enter(u.Not(), u)
	for i := 0; i < len(d.reached.Lits()) && left > 0; i++ {
		left -= d.enter(d.reached.Lits()[i].Not(), u)
		if f.Meter.Spent() {
			left = 0
		}
	}
	// A search that was cut short proves nothing.
	if f.Meter.Interrupted() {
		left = 0
	}
	for _, c := range f.Occurrences(u) {
		if left > 0 && !f.Has(c, formula.Visited) {
			d.free = append(d.free, c)
		}
	}
	for _, c := range d.visited {
		f.Clear(c, formula.Visited|formula.Revisited)
	}
	return d.free
}

// enter takes the paths into the clauses with the literal entry, and returns how
// many of them are new and have u. A path cannot leave a clause by the literal that it came
// in by. So a clause is gone through twice at most: the second time lets paths leave by the
// literal of the first.
func (d *Dependencies) enter(entry, u logic.Lit) (found int) {
	f := d.f
	for _, c := range f.Occurrences(entry) {
		if f.Meter.Interrupted() {
			break
		}
		f.Meter.Add(1)
		if f.Has(c, formula.Revisited) {
			continue
		}
		first := !f.Has(c, formula.Visited)
		if first {
			f.Set(c, formula.Visited)
			d.visited = append(d.visited, c)
		} else {
			f.Set(c, formula.Revisited)
		}
		f.Meter.Add(f.Size(c))
		for _, l := range f.Lits(c) {
			if l == u && first {
				found++
			} else if l != entry && f.DependsOn(l, u) {
				d.reached.Add(l)
			}
		}
	}
	return found
}

// narrow takes the universal u out of the dependency set of each variable that no pair of paths joins to it: one from
// u to a literal of the variable, and one from ¬u to its negation (Wimmer, Scholl, Wimmer and Becker, SAT 2016).
func (d *Dependencies) narrow(u logic.Lit) {
	f := d.f
	var reached [2]formula.Marks
	for i, start := range u.Var().Lits() {
		d.reached.Reset()
		d.visited = d.visited[:0]
		d.enter(start, u)
		for j := 0; j < len(d.reached.Lits()) && !f.Meter.Spent(); j++ {
			d.enter(d.reached.Lits()[j].Not(), u)
		}
		for _, c := range d.visited {
			f.Clear(c, formula.Visited|formula.Revisited)
		}
		reached[i].Fit(f)
		reached[i].Reset(d.reached.Lits()...)
	}
	if f.Meter.Spent() || f.Meter.Interrupted() {
		return
	}
	f.Meter.Add(f.Vars())
	for v := range logic.Var(f.Vars()) {
		l := v.Pos()
		joined := reached[0].Has(l) && reached[1].Has(l.Not()) || reached[0].Has(l.Not()) && reached[1].Has(l)
		if joined || !f.Occurs(v) || !f.DependsOn(l, u) {
			continue
		}
		if level := f.Sets().Intern(f.Sets().Of(f.Level(l)).Without(dependency.Only(f.Level(u)))); f.MayMove(l, level) {
			f.MoveOutward(v, level)
		}
	}
}
