package blocksolver

// Refinement by expansion tells an existential player that its move must survive one complete
// assignment of the inner universal variables. The player's SAT solver gets a copy of the inner
// existential variables, and the clauses under that assignment.
//
// Two assignments share the copy of an existential variable if they agree on the universals outer
// to that variable, as in the calculus ∀Exp+Res. Sharing more would be unsound, because the
// variable may react to those universals.
//
// See Tentrup, "On Expansion and Resolution in CEGAR Based QBF Solving" (CAV 2017).

import (
	"cmp"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
)

// Scope is a node of the quantifier tree: some variables of one block, and the scopes inside them.
type Scope struct {
	Level logic.Level
	Vars  []game.Var
	Inner []*Scope
	// Ending lists the clauses whose innermost literal is in this scope.
	Ending []game.ClauseID
	// Lemmas lists sets of clauses. A winning existential strategy satisfies at least one clause
	// of each set by the end of this scope's move.
	Lemmas [][]game.ClauseID
}

// Expander holds the state that all levels of one formula share for refinement by expansion. Create
// it with NewExpander.
type Expander struct {
	game  *game.Game
	play  game.Play
	meter *work.Meter
	// used is the work that expansion has spent so far.
	used work.Ticks
	// copies gives, for each existential variable, the SAT literal of the variable's copy for the
	// universal assignment that is being expanded.
	copies []logic.Lit
	clause []logic.Lit
}

// NewExpander returns an expander that reads the current values of the universals from `play`.
func NewExpander(g *game.Game, play game.Play, meter *work.Meter) *Expander {
	return &Expander{game: g, play: play, meter: meter, copies: make([]logic.Lit, len(g.Levels))}
}

// instance is the copy that an expansion makes of an inner scope. There is one copy for each
// assignment of the universals between the solver's own block and the copied scope.
type instance struct {
	// The copies of an existential scope's variables are the SAT variables first to end-1.
	first, end logic.Var
	// lemmas counts the entries of Scope.Lemmas that have already been added to the SAT solver for
	// this copy of the scope.
	lemmas int
}

// instanceKey identifies one copy that expansion has made of an inner scope of the quantifier tree.
type instanceKey struct {
	// parent is the copy of the enclosing scope under which this copy was made.
	parent *instance
	scope  *Scope
	// move is the assignment of the scope's variables, packed into a string, if the scope is
	// universal. It is empty if the scope is existential.
	move string
}

// refinement holds the state of one call of Expand, which adds one expansion to the SAT solver of
// one block.
type refinement[ID ~int32] struct {
	*Expander
	block *Solver[ID]
	level logic.Level
	// before returns the SAT literal that says whether the outer moves have satisfied a clause (see
	// Solver.Input). It returns NoLit if the clause has no literal outer to the solver's block.
	before func(game.ClauseID) logic.Lit
}

// Expand refines the SAT solver of the existential scope s by expansion: the solver gets a copy of
// the inner clauses under the current values of the inner universals. Expand does nothing if
// expansion has used up its share of the work or of the memory. before(id) must return m.Input for
// the clause `id`, or NoLit if the clause has no literal outer to s.
func (m *Solver[ID]) Expand(e *Expander, s *Scope, before func(game.ClauseID) logic.Lit) {
	start := e.meter.Used()
	if e.used > start/tuning.RefinementShare || m.solver.Bytes() > tuning.RefinementBytes {
		return
	}
	for i, v := range m.Vars {
		e.copies[v] = logic.Var(i).Pos()
	}
	m.expansions++
	if m.expansions > tuning.FirstKeptCopies+m.allowance {
		m.forgetIdleCopies()
	}
	r := refinement[ID]{Expander: e, block: m, level: s.Level, before: before}
	for _, inner := range s.Inner {
		r.instantiate(nil, inner)
	}
	e.used += e.meter.Used() - start
}

// forgetIdleCopies deletes half of the copies of inner scopes, because every SAT call must assign
// the variables of all copies. It deletes the copies whose variables have been absent from
// conflicts for the longest time. A deleted copy is created anew if it is needed again. Each call
// raises the number of copies that may be kept.
func (m *Solver[ID]) forgetIdleCopies() {
	idle := map[*instance]int{}
	for _, in := range m.instances {
		for v := in.first; v < in.end; v++ {
			if v == in.first || m.solver.Idle(v) < idle[in] {
				idle[in] = m.solver.Idle(v)
			}
		}
	}
	idlestFirst := slices.SortedFunc(maps.Keys(idle), func(a, b *instance) int {
		return cmp.Or(idle[b]-idle[a], cmp.Compare(a.first, b.first))
	})
	dropped := make([]bool, m.solver.Vars())
	for _, in := range idlestFirst[:len(idlestFirst)/2] {
		for v := in.first; v < in.end; v++ {
			dropped[v] = true
		}
	}
	maps.DeleteFunc(m.instances, func(_ instanceKey, in *instance) bool {
		return in.first < in.end && dropped[in.first]
	})
	m.solver.Drop(func(v logic.Var) bool { return dropped[v] })
	m.meter.Add(m.solver.Vars())
	m.allowance += m.expansions / tuning.CopiesGrowthDivisor
	m.expansions /= 2
}

// instantiate adds copies of the scope s and of its inner scopes to the SAT solver, for the current
// values of the universal variables. It reuses the copies that already exist.
func (r refinement[ID]) instantiate(parent *instance, s *Scope) {
	key := instanceKey{parent: parent, scope: s}
	if s.Level.Universal() {
		key.move = game.MoveIn(r.play, s.Vars).Key()
	}
	r.meter.Add(8 + len(s.Vars))
	in, known := r.block.instances[key]
	if !known {
		in = r.newInstance(s)
		r.block.instances[key] = in
	}
	if !s.Level.Universal() {
		for i, v := range s.Vars {
			r.copies[v] = (in.first + logic.Var(i)).Pos()
		}
	}
	if !known {
		for i := range s.Ending {
			r.requireOneOf(s.Ending[i:i+1], s.Level)
		}
	}
	for ; in.lemmas < len(s.Lemmas); in.lemmas++ {
		r.requireOneOf(s.Lemmas[in.lemmas], s.Level)
	}
	for _, inner := range s.Inner {
		r.instantiate(in, inner)
	}
}

func (r refinement[ID]) newInstance(s *Scope) *instance {
	in := &instance{first: logic.Var(r.block.solver.Vars())}
	if !s.Level.Universal() {
		for range s.Vars {
			in.end = r.block.solver.NewVar() + 1
		}
	}
	return in
}

// requireOneOf adds a SAT clause to the expansion. The SAT clause says that some clause in `ids` is
// satisfied by a literal whose level is at most `end`.
func (r refinement[ID]) requireOneOf(ids []game.ClauseID, end logic.Level) {
	r.clause = r.clause[:0]
	for _, id := range ids {
		r.meter.Add(4 * len(r.game.Clauses[id]))
		for _, l := range r.game.Clauses[id] {
			level := r.game.Level(l)
			if level < r.level || level > end {
				continue
			}
			if !level.Universal() {
				r.clause = append(r.clause, r.copies[l.Var()].NotIf(l.Negative()))
			} else if r.play.Holds(l) {
				return
			}
		}
	}
	for _, id := range ids {
		if l := r.before(id); l != logic.NoLit {
			r.clause = append(r.clause, l)
		}
	}
	r.block.solver.Add(r.clause...)
}
