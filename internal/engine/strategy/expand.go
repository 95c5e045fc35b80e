package strategy

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
)

type expander struct {
	abstractions []*abstraction // by level, nil until refined
	refinements  int
	refined      logic.Level // since the last decision, or Innermost
	ticks        work.Ticks  // in refining and consulting
	bytes        int64
}

// abstraction is what the player of a level must achieve against the known
// strategies of the opponent. Its solver has a variable for each of the game's up
// to that level that it mentions, and fresh ones for the player's inner moves.
type abstraction struct {
	solver *sat.Solver
	truth  logic.Lit
	shared map[game.Var]logic.Lit
	vars   []game.Var  // the keys of shared
	lits   []logic.Lit // their literals
	source map[logic.Var]game.Var
	// outerOnly has, for the clauses that came down to their literals up to this
	// level, the literal that says they are false.
	outerOnly map[int]logic.Lit
	last      []choice // the strategy of the latest refinement
}

func (a *abstraction) share(v game.Var) logic.Lit {
	l, known := a.shared[v]
	if !known {
		l = a.solver.NewVar().Pos()
		a.shared[v] = l
		a.source[l.Var()] = v
		a.vars = append(a.vars, v)
		a.lits = append(a.lits, l)
	}
	return l
}

// leftModel reports whether the play differs from the last model of a level's abstraction.
func (e *engine) leftModel(level logic.Level) bool {
	a := e.abstractions[level]
	for i := 0; a != nil && i < len(a.vars); i++ {
		e.meter.Add(1)
		if e.holds(a.vars[i].Pos()) != a.solver.Value(a.lits[i]) {
			return true
		}
	}
	return false
}

func (e *engine) abstractionAt(level logic.Level) *abstraction {
	if e.abstractions[level] == nil {
		a := &abstraction{solver: sat.New(e.meter), shared: map[game.Var]logic.Lit{}, source: map[logic.Var]game.Var{}, outerOnly: map[int]logic.Lit{}}
		a.truth = a.solver.NewVar().Pos()
		a.solver.Add(a.truth)
		e.abstractions[level] = a
	}
	return e.abstractions[level]
}

// consult asks a level's abstraction for a move and saves it. Without one it
// returns the loss, or nil if the meter ran out.
func (e *engine) consult(level logic.Level) (loss *search.Loss, ok bool) {
	innermost := int(level) == len(e.abstractions)-1
	if innermost && e.abstractions[level] == nil {
		e.expand(level)
	}
	a := e.abstractions[level]
	if a == nil {
		return nil, true
	}
	var assumptions []logic.Lit
	for i, v := range a.vars {
		if value := e.Value(v.Pos()); value != logic.Open {
			assumptions = append(assumptions, a.lits[i].NotIf(value == logic.False))
		}
	}
	start := e.meter.Used()
	e.meter.Add(len(a.vars))
	result := a.solver.Solve(assumptions...)
	if !innermost {
		e.ticks += e.meter.Used() - start
	}
	switch result {
	case logic.True:
		for i, v := range a.vars {
			e.Saved[v] = a.solver.Value(a.lits[i])
		}
	case logic.False:
		loss = &search.Loss{Loser: search.PlayerOf(level)}
		e.ofLoss = a.last
		for _, l := range a.solver.Core() {
			loss.Lits = append(loss.Lits, a.source[l.Var()].Pos().NotIf(!l.Negative()))
		}
	case logic.Open:
	}
	return loss, result == logic.True
}

// refine expands a level's abstraction by the current strategy, if that is new
// and affordable.
func (e *engine) refine(level logic.Level) {
	var strategy []choice
	for _, v := range e.chosen {
		if e.game.Levels[v] > level {
			strategy = append(strategy, choice{v, e.current[v]})
		}
	}
	if len(strategy) == 0 || e.bytes > tuning.StrategyBytes || e.ticks > tuning.StrategyFreeTicks+tuning.StrategyRatio*(e.meter.Used()-e.ticks) {
		return
	}
	slices.SortFunc(strategy, func(a, b choice) int { return int(a.variable) - int(b.variable) })
	a := e.abstractionAt(level)
	if slices.Equal(strategy, a.last) {
		return
	}
	start := e.meter.Used()
	bytes := a.solver.Bytes()
	e.expand(level)
	e.refinements++
	a.last = strategy
	e.refined = level
	e.ticks += e.meter.Used() - start
	e.bytes += a.solver.Bytes() - bytes
}

// expand adds a copy of the matrix, or for the universal player of its negation,
// in which the opponent's inner variables follow the current strategy.
func (e *engine) expand(level logic.Level) {
	a := e.abstractionAt(level)
	lits := e.substitution(level)
	var clause, someFalse []logic.Lit
	for id, original := range e.game.Clauses {
		e.meter.Add(1 + len(original))
		_, _, inner := e.game.Split(original, level)
		clause = clause[:0]
		for _, l := range inner {
			if k := lits(l); k != a.truth.Not() {
				clause = append(clause, k)
			}
		}
		if slices.Contains(clause, a.truth) {
			continue
		}
		outerOnly := len(clause) == 0
		isFalse, known := a.outerOnly[id]
		if !outerOnly || !known {
			for _, l := range original[:len(original)-len(inner)] {
				clause = append(clause, lits(l))
			}
			isFalse = a.add(clause, level)
			if outerOnly {
				a.outerOnly[id] = isFalse
			}
		}
		someFalse = append(someFalse, isFalse)
	}
	if level.Universal() {
		a.solver.Add(someFalse...)
	}
}

// add demands a clause of the existential player. For the universal player it
// returns a literal that implies that the clause is false.
func (a *abstraction) add(clause []logic.Lit, level logic.Level) logic.Lit {
	if !level.Universal() {
		a.solver.Add(clause...)
		return a.truth.Not()
	}
	if len(clause) == 1 {
		return clause[0].Not()
	}
	isFalse := a.solver.NewVar().Pos()
	for _, l := range clause {
		a.solver.Add(isFalse.Not(), l.Not())
	}
	return isFalse
}

// substitution returns the solver's literals for one copy of the matrix. Where
// the strategy is silent, the opponent follows its default or repeats the last move.
func (e *engine) substitution(level logic.Level) func(game.Lit) logic.Lit {
	a := e.abstractions[level]
	lits := slices.Repeat([]logic.Lit{logic.NoLit}, len(e.game.Levels))
	encoder := tseitin.New(e.graph, a.solver)
	translate := func(l game.Lit) logic.Lit {
		v := l.Var()
		switch {
		case lits[v] != logic.NoLit:
		case e.game.Levels[v] <= level:
			lits[v] = a.share(v)
		case e.owner(l) == search.PlayerOf(level):
			lits[v] = a.solver.NewVar().Pos()
		case e.current[v] != circuit.NoLit:
			lits[v] = encoder.Lit(e.current[v], circuit.Both)
		case e.defaults[v] != circuit.NoLit:
			lits[v] = encoder.Lit(e.defaults[v], circuit.Both)
		default:
			lits[v] = a.truth.NotIf(!e.holds(v.Pos()))
		}
		return lits[v].NotIf(l.Negative())
	}
	encoder.Variable = func(n circuit.Node) logic.Lit { return translate(literalOf(n.Pos())) }
	return translate
}
