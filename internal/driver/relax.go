package driver

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/game"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// relaxer is the engine that refutes a DQBF by a QBF in which each existential sees at least its dependency set.
//
// Each order of the dependency sets gives another QBF. Each gets a short run, then one twice as long, and so on, until
// one is false or all are true.
type relaxer struct {
	d     *driver
	w     *worker
	steps int
}

func newRelaxer(d *driver, w *worker) game.Engine {
	w.ownClauses()
	return &relaxer{d: d, w: w}
}

// Status implements game.Engine. The runs draw their own memory.
func (r *relaxer) Status() game.Status { return game.Status{Steps: r.steps} }

// Solve implements game.Engine.
func (r *relaxer) Solve() game.Outcome {
	options := r.d.options.forPart()
	orders := r.orders()
	options.Effort = schedule.Default
	for budget := work.Ticks(tuning.FirstRelaxedTicks); len(orders) > 0; budget = min(2*budget, work.Unlimited) {
		var open [][]logic.Level
		for _, order := range orders {
			answer, exhausted, err := r.d.solveWithin(r.relaxed(order), options, r.w.meter, budget)
			r.steps++
			if answer.Truth == qdimacs.False {
				return game.Outcome{Truth: qdimacs.False}
			}
			if err != nil || exhausted || r.w.meter.Stopped() {
				return game.Outcome{Err: err}
			}
			if answer.Truth == qdimacs.Unknown {
				open = append(open, order)
			}
		}
		orders = open
	}
	return game.Outcome{}
}

// orders returns some orders of the levels of the existentials: by the size of their sets, the reverse, and at random.
// The largest set stays last.
func (r *relaxer) orders() (orders [][]logic.Level) {
	p := r.w.position
	random := rand.New(rand.NewPCG(1, 1))
	var order []logic.Level
	for _, x := range p.clauses.Source {
		if !p.Levels[x].Universal() {
			order = append(order, p.Levels[x])
		}
	}
	slices.SortFunc(order, func(a, b logic.Level) int { return cmp.Or(p.Sets.Rank(a)-p.Sets.Rank(b), cmp.Compare(a, b)) })
	order = slices.Compact(order)
	for try, first := 0, order[:max(len(order)-1, 0)]; try < tuning.RelaxedOrders; try++ {
		if !slices.ContainsFunc(orders, func(known []logic.Level) bool { return slices.Equal(known, order) }) {
			orders = append(orders, slices.Clone(order))
		}
		slices.Reverse(first)
		if try > 0 {
			random.Shuffle(len(first), func(i, j int) { first[i], first[j] = first[j], first[i] })
		}
	}
	return orders
}

// relaxed returns the QBF in which the universals of each set in turn come next, and each existential right after the
// last that it depends on.
func (r *relaxer) relaxed(order []logic.Level) *problem.Problem {
	p := r.w.position
	depths := map[logic.Level]int{}
	for i, level := range order {
		for u := range p.Sets.Of(level).All() {
			depths[u] = cmp.Or(depths[u], 2*i+1)
			depths[level] = max(depths[level], depths[u]+1)
		}
		r.w.meter.Add(4 * p.Sets.Of(level).Len())
		if r.w.meter.Interrupted() {
			return &problem.Problem{}
		}
	}
	q := p.clauses.Problem()
	q.Prefix = make([]qdimacs.Block, 2*len(order)+2)
	for i, x := range p.clauses.Source {
		depth, known := depths[p.Levels[x]]
		if !known && p.Levels[x].Universal() {
			depth = len(q.Prefix) - 1
		}
		q.Prefix[depth].Quantifier = circuit.QuantifierOf(logic.Level(depth))
		q.Prefix[depth].Vars = append(q.Prefix[depth].Vars, qdimacs.Var(i+1))
	}
	q.Prefix = slices.DeleteFunc(q.Prefix, func(b qdimacs.Block) bool { return len(b.Vars) == 0 })
	return q
}
