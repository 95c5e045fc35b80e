// Package relaxation refutes a DQBF by solving QBFs in which each existential variable may depend
// on more universals than its dependency set allows.
//
// Example: in ∀x1 x2 ∃y1(x1) y2(x2), ordering the sets as {x1}, {x2} gives the QBF prefix
// ∀x1 ∃y1 ∀x2 ∃y2, where y2 also depends on x1. The reverse order gives ∀x2 ∃y2 ∀x1 ∃y1.
//
// Soundness: Skolem functions for the DQBF are Skolem functions for each such QBF. So a false QBF
// shows that the DQBF is false. A true QBF shows nothing.
//
// Cost: the engine tries a few orders of the dependency sets. Each QBF gets a short run, then one
// twice as long, and so on, until one QBF is false or all are true. The engine runs on the input
// of a DQBF run that writes no proof.
package relaxation

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/dependency"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Engine tries to refute a DQBF by solving QBFs in which the existential variables have larger
// dependency sets.
type Engine struct {
	clauses *game.Game
	// levels has the level of each variable of the formula. In a DQBF, each universal has a level
	// of its own. The level of an existential is the key of its dependency set in `sets`.
	levels []logic.Level
	sets   *dependency.Sets
	solve  game.Subsolver
	meter  *work.Meter
	// runs counts the relaxed QBFs that have been passed to `solve`, including repeated tries.
	runs int
}

// New returns an engine that tries to refute the DQBF with the given clauses. `moment` supplies the
// levels and dependency sets that the formula had when the clauses were copied.
func New(clauses *game.Game, moment formula.Moment, solve game.Subsolver, meter *work.Meter) *Engine {
	return &Engine{clauses: clauses, levels: moment.Levels, sets: moment.Sets, solve: solve, meter: meter}
}

// Status implements game.Engine. It reports no memory, because the nested runs that solve the QBFs
// reserve their own memory.
func (e *Engine) Status() game.Status { return game.Status{Steps: e.runs} }

// Solve implements game.Engine. The outcome is false or unknown.
func (e *Engine) Solve() game.Outcome {
	orders := e.orders()
	budget := work.Ticks(tuning.FirstRelaxedTicks)
	for len(orders) > 0 {
		var undecided []order
		for _, o := range orders {
			relaxed, finished := e.relax(o)
			if !finished {
				return game.Outcome{}
			}
			answer, err := e.solve(relaxed, budget)
			e.runs++
			switch {
			case err != nil:
				return game.GiveUp(err)
			case answer.Truth == qdimacs.False:
				return game.Outcome{Truth: qdimacs.False}
			case e.meter.Stopped():
				return game.Outcome{}
			case answer.Truth == qdimacs.Unknown:
				undecided = append(undecided, o)
			}
		}
		orders = undecided
		budget = min(2*budget, work.Unlimited)
	}
	return game.Outcome{}
}

// order is an order of the dependency sets, from outer to inner. Each set is identified by the
// level that all existentials with that dependency set share.
type order []logic.Level

// orders returns the distinct orders of the dependency sets that the engine tries. The sets are
// ordered by ascending size, by descending size, and at random. As an exception, the largest set
// comes last in every order.
func (e *Engine) orders() (orders []order) {
	current := e.orderBySize()
	movable := current[:max(len(current)-1, 0)]
	random := rand.New(rand.NewPCG(1, 1))
	isCurrent := func(known order) bool { return slices.Equal(known, current) }
	for try := range tuning.RelaxedOrders {
		if !slices.ContainsFunc(orders, isCurrent) {
			orders = append(orders, slices.Clone(current))
		}
		slices.Reverse(movable)
		if try > 0 {
			random.Shuffle(len(movable), func(i, j int) { movable[i], movable[j] = movable[j], movable[i] })
		}
	}
	return orders
}

func (e *Engine) orderBySize() (o order) {
	for _, x := range e.clauses.Source {
		if !e.levels[x].Universal() {
			o = append(o, e.levels[x])
		}
	}
	slices.SortFunc(o, func(a, b logic.Level) int {
		if bySize := e.sets.Rank(a) - e.sets.Rank(b); bySize != 0 {
			return bySize
		}
		return cmp.Compare(a, b)
	})
	return slices.Compact(o)
}

// relax returns the QBF whose prefix follows an order of the dependency sets. For each set in turn,
// the universals that no earlier set contains form the next universal block. Each existential comes
// right after the innermost universal that it depends on. `finished` is false if the meter stops
// first.
func (e *Engine) relax(o order) (qbf *problem.Problem, finished bool) {
	// blockOf maps a level of the DQBF to the index of its block in the QBF.
	blockOf := map[logic.Level]int{}
	for i, existentials := range o {
		set := e.sets.Of(existentials)
		for universal := range set.All() {
			if _, placed := blockOf[universal]; !placed {
				blockOf[universal] = 2*i + 1
			}
			blockOf[existentials] = max(blockOf[existentials], blockOf[universal]+1)
		}
		e.meter.Add(4 * set.Len())
		if e.meter.Interrupted() {
			return nil, false
		}
	}
	prefix := make([]qdimacs.Block, 2*len(o)+2)
	for i, x := range e.clauses.Source {
		block, placed := blockOf[e.levels[x]]
		if !placed && e.levels[x].Universal() {
			// No existential depends on this universal, so it is innermost.
			block = len(prefix) - 1
		}
		prefix[block].Quantifier = circuit.QuantifierOf(logic.Level(block))
		prefix[block].Vars = append(prefix[block].Vars, qdimacs.Var(i+1))
	}
	qbf = e.clauses.Problem()
	qbf.Prefix = slices.DeleteFunc(prefix, func(b qdimacs.Block) bool { return len(b.Vars) == 0 })
	return qbf, true
}
