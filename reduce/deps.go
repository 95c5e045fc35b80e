package reduce

// Dependency reduction (deps) is universal reduction under the reflexive resolution-path dependency
// scheme. A resolution path for a universal u steps from a clause with a literal e to a clause with
// ¬e, where e is existential and inner to u. It leaves each clause by another variable than it
// entered by. The literal u is removed from each clause that no path from a clause with ¬u reaches.
//
// Example: in ∀u ∃a ∃b (u ∨ a)(¬u ∨ b), no path joins the two clauses. So both lose their universal
// literal, which plain universal reduction cannot remove.
//
// Soundness: a dependency relation goes stale when clauses are added. So the paths are computed for
// one literal, used at once and forgotten. Removing u opens no new path.
//
// Cost: one search, linear in the formula, for each universal literal. It is a global pass with a
// budget. In a DQBF it also shrinks dependency sets.
//
// See Slivovsky and Szeider, "Soundness of Q-Resolution with Dependency Schemes" (TCS 2016), and for
// DQBF Wimmer, Scholl, Wimmer and Becker (SAT 2016).

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/dependency"
	"qprep/qbcp"
)

// Dependencies applies universal reduction under the reflexive resolution-path dependency scheme.
type Dependencies struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	scan       formula.Scan
	// exits has the literals by which a resolution path can leave a clause. The list also serves as
	// the queue of the search for paths.
	exits formula.Marks
	// visited lists the clauses that the search for resolution paths has reached. The flag
	// formula.Visited is set on each of these clauses.
	visited   []formula.Ref
	unreached []formula.Ref
}

// NewDependencies returns a value whose Run method applies universal reduction by resolution paths
// to the propagator's formula.
func NewDependencies(propagator *qbcp.Propagator) *Dependencies {
	return &Dependencies{propagator: propagator, f: propagator.F}
}

// Run removes universal literals by the resolution-path dependency scheme, as far as the work
// budget allows. It returns true if it reached a fixed point, so that another call would change
// nothing.
func (d *Dependencies) Run() bool {
	f := d.f
	d.exits.Fit(f)
	return d.scan.Vars(f, func(v logic.Var) {
		if !f.Universal(v.Pos()) || f.Spared(v.Pos()) {
			return
		}
		if !f.Linear() {
			d.shrinkDependencySets(v.Pos())
		}
		for _, u := range v.Lits() {
			for _, c := range d.reducible(u) {
				f.DropUniversal(c, u)
			}
		}
		d.propagator.Propagate()
	})
}

// reducible returns the clauses from which u can be removed: the clauses with u that no resolution
// path from ¬u reaches. It returns no clauses if the budget ends the search early, because an
// incomplete search proves nothing.
func (d *Dependencies) reducible(u logic.Lit) []formula.Ref {
	f := d.f
	d.beginSearch()
	defer d.endSearch()
	unreached := f.Count(u) - d.enter(u.Not(), u)
	for i := 0; i < len(d.exits.Lits()) && unreached > 0; i++ {
		unreached -= d.enter(d.exits.Lits()[i].Not(), u)
		if f.Meter.Spent() {
			unreached = 0
		}
	}
	if f.Meter.Interrupted() {
		unreached = 0
	}
	d.unreached = d.unreached[:0]
	for _, c := range f.Occurrences(u) {
		if unreached > 0 && !f.Has(c, formula.Visited) {
			d.unreached = append(d.unreached, c)
		}
	}
	return d.unreached
}

func (d *Dependencies) beginSearch() {
	d.exits.Reset()
	d.visited = d.visited[:0]
}

func (d *Dependencies) endSearch() {
	for _, c := range d.visited {
		d.f.Clear(c, formula.Visited|formula.Revisited)
	}
}

// enter extends the resolution paths of the universal literal u into all clauses that contain the
// literal `entry`. It returns how many clauses with u it has reached for the first time.
//
// A path cannot leave a clause by the literal that it entered by. If a clause was first entered by
// a, then entering it by b adds only a as a new exit. Entering the clause a third time adds
// nothing.
func (d *Dependencies) enter(entry, u logic.Lit) (reached int) {
	f := d.f
	for _, c := range f.Occurrences(entry) {
		if f.Meter.Interrupted() {
			break
		}
		f.Meter.Add(1)
		if f.Has(c, formula.Revisited) {
			continue
		}
		firstEntry := !f.Has(c, formula.Visited)
		if firstEntry {
			f.Set(c, formula.Visited)
			d.visited = append(d.visited, c)
		} else {
			f.Set(c, formula.Revisited)
		}
		f.Meter.Add(f.Size(c))
		for _, l := range f.Lits(c) {
			if l == u && firstEntry {
				reached++
			} else if l != entry && f.DependsOn(l, u) {
				d.exits.Add(l)
			}
		}
	}
	return reached
}

// exitsFrom follows the resolution paths of the universal u. The paths begin at the clauses that
// contain `start`, which is u or ¬u. It returns the existential literals by which these paths can
// leave a clause. The result is incomplete if the budget runs out.
func (d *Dependencies) exitsFrom(start, u logic.Lit) (exits formula.Marks) {
	d.beginSearch()
	defer d.endSearch()
	d.enter(start, u)
	for i := 0; i < len(d.exits.Lits()) && !d.f.Meter.Spent(); i++ {
		d.enter(d.exits.Lits()[i].Not(), u)
	}
	exits.Fit(d.f)
	exits.Reset(d.exits.Lits()...)
	return exits
}

// shrinkDependencySets removes the universal u from the dependency sets of a DQBF where possible.
// An existential keeps its dependency on u only if a resolution path from u reaches one of the
// existential's literals, and a resolution path from ¬u reaches the other literal.
func (d *Dependencies) shrinkDependencySets(u logic.Lit) {
	f := d.f
	fromPositive := d.exitsFrom(u, u)
	fromNegative := d.exitsFrom(u.Not(), u)
	if f.Meter.Spent() || f.Meter.Interrupted() {
		return
	}
	connected := func(l logic.Lit) bool { return fromPositive.Has(l) && fromNegative.Has(l.Not()) }
	f.Meter.Add(f.Vars())
	for v := range logic.Var(f.Vars()) {
		l := v.Pos()
		if connected(l) || connected(l.Not()) || !f.Occurs(v) || !f.DependsOn(l, u) {
			continue
		}
		smaller := f.Sets().Of(f.Level(l)).Without(dependency.Only(f.Level(u)))
		level := f.Sets().Intern(smaller)
		if f.MayMove(l, level) {
			f.MoveOutward(v, level)
		}
	}
}
