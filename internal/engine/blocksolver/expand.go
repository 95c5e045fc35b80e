package blocksolver

import (
	"cmp"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
)

// Refinement by expansion tells an existential player that its move must survive one whole play of the inner
// universals: some values of copies of the inner existentials must then satisfy the clauses. Two plays share the
// copies of a variable if they agree on the universals outer to it, as in ∀Exp+Res. See Tentrup, "On Expansion and
// Resolution in CEGAR Based QBF Solving" (CAV 2017).

// Scope is a node of the quantifier tree, as expansion sees it.
type Scope struct {
	Level logic.Level
	Vars  []game.Var
	Inner []*Scope
	// Ending has the clauses with a literal here and no inner one.
	Ending []game.ClauseID
	// Lemmas has sets of clauses, of which every winning strategy satisfies one by the end of this move.
	Lemmas [][]game.ClauseID
}

// Expander refines the solvers of one game. Create it with NewExpander.
type Expander struct {
	game  *game.Game
	play  game.Play
	meter *work.Meter
	// used is the work spent so far.
	used work.Ticks
	// copies has, by variable, the solver's literal for it under the current play.
	copies []logic.Lit
	clause []logic.Lit
}

// NewExpander returns one that reads the universals' values from play.
func NewExpander(g *game.Game, play game.Play, meter *work.Meter) *Expander {
	return &Expander{game: g, play: play, meter: meter, copies: make([]logic.Lit, len(g.Levels))}
}

// place names an instance by the one that it lies in, its scope and, if that is universal, the move there.
type place struct {
	parent *instance
	scope  *Scope
	move   string
}

// instance is a scope under one assignment of the universals from the solver's level to its own.
type instance struct {
	// The copies of an existential scope's variables are those from first up to end.
	first, end logic.Var
	// lemmas counts those that the solver has.
	lemmas int
}

// expansion is one refinement of one solver.
type expansion[ID ~int32] struct {
	*Expander
	block  *Solver[ID]
	level  logic.Level
	before func(game.ClauseID) logic.Lit
}

// Expand refines the existential solver of a scope by the current play, unless expansion has had its share of the
// work. before gives the Input of a clause, or NoLit.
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
	x := expansion[ID]{e, m, s.Level, before}
	for _, inner := range s.Inner {
		x.instantiate(nil, inner)
	}
	e.used += e.meter.Used() - start
}

// forgetIdleCopies drops the half of the instances that conflicts have needed least lately, since every SAT call
// assigns them all. A play that comes up again gets new ones. Each time more are kept.
func (m *Solver[ID]) forgetIdleCopies() {
	idle := map[*instance]int{}
	for _, in := range m.instances {
		for v := in.first; v < in.end; v++ {
			if v == in.first || m.solver.Idle(v) < idle[in] {
				idle[in] = m.solver.Idle(v)
			}
		}
	}
	idlest := slices.SortedFunc(maps.Keys(idle), func(a, b *instance) int { return cmp.Or(idle[b]-idle[a], cmp.Compare(a.first, b.first)) })
	dropped := make([]bool, m.solver.Vars())
	for _, in := range idlest[:len(idlest)/2] {
		for v := in.first; v < in.end; v++ {
			dropped[v] = true
		}
	}
	maps.DeleteFunc(m.instances, func(_ place, in *instance) bool { return in.first < in.end && dropped[in.first] })
	m.solver.Drop(func(v logic.Var) bool { return dropped[v] })
	m.meter.Add(m.solver.Vars())
	m.expansions, m.allowance = m.expansions/2, m.allowance+m.expansions/tuning.CopiesGrowthDivisor
}

func (x expansion[ID]) instantiate(parent *instance, s *Scope) {
	at := place{parent: parent, scope: s}
	m := x.block
	if s.Level.Universal() {
		at.move = x.play.Move(s.Vars).Key()
	}
	x.meter.Add(8 + len(s.Vars))
	in, known := m.instances[at]
	if !known {
		in = &instance{first: logic.Var(m.solver.Vars())}
		m.instances[at] = in
	}
	for i := 0; i < len(s.Vars) && !s.Level.Universal(); i++ {
		if !known {
			in.end = m.solver.NewVar() + 1
		}
		x.copies[s.Vars[i]] = (in.first + logic.Var(i)).Pos()
	}
	for i := 0; i < len(s.Ending) && !known; i++ {
		x.require(s.Ending[i:i+1], s.Level)
	}
	for ; in.lemmas < len(s.Lemmas); in.lemmas++ {
		x.require(s.Lemmas[in.lemmas], s.Level)
	}
	for _, inner := range s.Inner {
		x.instantiate(in, inner)
	}
}

// require demands that one of the clauses be satisfied by the end of a level.
func (x expansion[ID]) require(ids []game.ClauseID, end logic.Level) {
	x.clause = x.clause[:0]
	for _, id := range ids {
		x.meter.Add(4 * len(x.game.Clauses[id]))
		for _, l := range x.game.Clauses[id] {
			switch level := x.game.Level(l); {
			case level < x.level || level > end:
			case !level.Universal():
				x.clause = append(x.clause, x.copies[l.Var()].NotIf(l.Negative()))
			case x.play.Holds(l):
				return
			}
		}
	}
	for _, id := range ids {
		if l := x.before(id); l != logic.NoLit {
			x.clause = append(x.clause, l)
		}
	}
	x.block.solver.Add(x.clause...)
}
