package strategy

import (
	"cmp"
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

// expander holds the abstraction of each level: a SAT problem with one copy of the matrix for each
// known strategy of the opponent.
type expander struct {
	// abstractions holds, for each level, the SAT problem that proposes the level's moves. An entry
	// is nil until a copy of the matrix is first added for that level.
	abstractions []*abstraction
	refinements  int
	// refined is the level whose SAT problem has received a new strategy of the opponent since the
	// search's last decision. It is noLevel if there is no such level.
	refined logic.Level
	// ticks is the work that the SAT problems of all levels have taken so far. `bytes` is their
	// memory.
	ticks work.Ticks
	bytes int64
}

// abstraction is the SAT problem that says what the player of one level must achieve against the
// known strategies of the opponent. All its copies of the matrix share the variables up to that
// level. Each copy has fresh variables for the player's inner moves.
type abstraction struct {
	solver *sat.Solver
	// truth is a literal that is always true.
	truth logic.Lit
	// vars lists the variables that all copies of the matrix share. lits[i] is the SAT solver's
	// literal for vars[i].
	vars []game.Var
	lits []logic.Lit
	// shared maps each game variable that all copies of the matrix share to its literal in the SAT
	// solver. `source` is the inverse map.
	shared map[game.Var]logic.Lit
	source map[logic.Var]game.Var
	// outerOnly caches the results of `add` for clauses in which a strategy has made all inner
	// literals false. The remaining literals of such a clause are the same in every copy of the
	// matrix, so they need to be encoded only once.
	outerOnly map[game.ClauseID]logic.Lit
	// lastStrategy is the opponent's strategy for which a copy of the matrix was most recently
	// added.
	lastStrategy []chosenFunction
}

func (e *engine) abstractionAt(level logic.Level) *abstraction {
	if e.abstractions[level] == nil {
		a := &abstraction{
			solver:    sat.New(e.meter),
			shared:    map[game.Var]logic.Lit{},
			source:    map[logic.Var]game.Var{},
			outerOnly: map[game.ClauseID]logic.Lit{},
		}
		a.truth = a.solver.NewVar().Pos()
		a.solver.Add(a.truth)
		e.abstractions[level] = a
	}
	return e.abstractions[level]
}

// share returns the SAT literal for a variable that is common to all copies of the matrix in this
// SAT solver. It creates the literal on first use.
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

// followsModel reports whether the search's current values and saved phases agree with the last
// model of the SAT problem that proposes the moves of a level.
func (e *engine) followsModel(level logic.Level) bool {
	a := e.abstractions[level]
	if a == nil {
		return true
	}
	for i, v := range a.vars {
		e.meter.Add(1)
		if e.holds(v.Pos()) != a.solver.Value(a.lits[i]) {
			return false
		}
	}
	return true
}

// consult solves the SAT problem that proposes moves for a level, under the current assignment. It
// stores the move that it finds as the saved phases of the search. If there is no move, it returns
// a conflicting clause or negated cube. If the meter runs out, `loss` is nil and hasMove is false.
func (e *engine) consult(level logic.Level) (loss *search.Loss, hasMove bool) {
	isInnermost := int(level) == len(e.abstractions)-1
	if isInnermost && e.abstractions[level] == nil {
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
	if !isInnermost {
		e.ticks += e.meter.Used() - start
	}
	switch result {
	case logic.True:
		for i, v := range a.vars {
			e.Saved[v] = a.solver.Value(a.lits[i])
		}
	case logic.False:
		loss = &search.Loss{Loser: search.PlayerOf(level)}
		e.ofLoss = a.lastStrategy
		for _, l := range a.solver.Core() {
			loss.Lits = append(loss.Lits, a.source[l.Var()].Pos().NotIf(!l.Negative()))
		}
	case logic.Open:
	}
	return loss, result == logic.True
}

// affordsRefinement reports whether another copy of the matrix may be added to a level's SAT
// problem. That is so while these SAT problems have used no more than their share of the memory and
// the work.
func (e *engine) affordsRefinement() bool {
	searchTicks := e.meter.Used() - e.ticks
	allowedTicks := tuning.StrategyFreeTicks + tuning.StrategyRatio*searchTicks
	return e.bytes <= tuning.StrategyBytes && e.ticks <= allowedTicks
}

// refine adds a copy of the matrix to the SAT problem of a level. In the copy, the opponent plays
// the strategy of the latest derivation. refine does nothing if that strategy is empty or is the
// same as the strategy added last. It also does nothing if refinements have used up their budget.
func (e *engine) refine(level logic.Level) {
	var strategy []chosenFunction
	for _, v := range e.chosen {
		if e.game.Levels[v] > level {
			strategy = append(strategy, chosenFunction{variable: v, function: e.current[v]})
		}
	}
	if len(strategy) == 0 || !e.affordsRefinement() {
		return
	}
	slices.SortFunc(strategy, func(a, b chosenFunction) int { return cmp.Compare(a.variable, b.variable) })
	a := e.abstractionAt(level)
	if slices.Equal(strategy, a.lastStrategy) {
		return
	}
	ticksBefore := e.meter.Used()
	bytesBefore := a.solver.Bytes()
	e.expand(level)
	e.refinements++
	e.refined = level
	a.lastStrategy = strategy
	e.ticks += e.meter.Used() - ticksBefore
	e.bytes += a.solver.Bytes() - bytesBefore
}

// expand adds a copy of the matrix to a level's abstraction, in which the opponent's inner variables
// follow the current strategy. For a universal level it adds the negation of that copy.
func (e *engine) expand(level logic.Level) {
	a := e.abstractionAt(level)
	inCopy := e.newCopy(level)
	var clause, someFalse []logic.Lit
	for i, original := range e.game.Clauses {
		id := game.ClauseID(i)
		e.meter.Add(1 + len(original))
		_, _, inner := e.game.Split(original, level)
		clause = clause[:0]
		for _, l := range inner {
			if k := inCopy(l); k != a.truth.Not() {
				clause = append(clause, k)
			}
		}
		if slices.Contains(clause, a.truth) {
			continue
		}
		isOuterOnly := len(clause) == 0
		isFalse, known := a.outerOnly[id]
		if !isOuterOnly || !known {
			for _, l := range original[:len(original)-len(inner)] {
				clause = append(clause, inCopy(l))
			}
			isFalse = a.add(clause, level)
			if isOuterOnly {
				a.outerOnly[id] = isFalse
			}
		}
		someFalse = append(someFalse, isFalse)
	}
	if level.Universal() {
		a.solver.Add(someFalse...)
	}
}

// add encodes one clause of a copy of the matrix. At a universal level it returns a literal that
// implies that the clause is false. At an existential level it adds the clause to the SAT solver,
// and returns the constant false.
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

// newCopy returns a function that translates the game's literals into SAT literals, for a new copy
// of the matrix. The opponent's inner variables are replaced by their functions in the current
// strategy. If the strategy has no function for a variable, its entry in e.defaults is used, or
// else the value that the variable last had.
func (e *engine) newCopy(level logic.Level) func(game.Lit) logic.Lit {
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
