package query

import (
	"context"
	"fmt"
	"maps"
	"math/big"
	"math/bits"
	"slices"

	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Objective is the total weight of the true literals among some of the first move.
type Objective struct {
	Terms    []problem.Term
	Maximize bool
}

// Optimum is a winning move with its cost.
type Optimum struct {
	// Reply is that of the question without an objective, but with the best move so far. If the first player loses or a
	// limit comes before any move is found, Found is false.
	Reply
	Found bool
	Cost  int64
	// Proved tells that no winning move is better. It is false if a limit cut the search short.
	Proved bool
}

// Check reports why Optimize would refuse an objective under some assumptions.
func (s *Solver) Check(objective Objective, assumptions []qdimacs.Lit) error {
	q, err := s.question(assumptions)
	var total int64
	for _, t := range objective.Terms {
		total += t.Weight
		switch {
		case err != nil:
		case t.Weight <= 0 || total < 0 || total > 1<<62:
			err = fmt.Errorf("the weight %d is not positive, or the weights add up to more than 2^62", t.Weight)
		case !q.frame.Has(t.Lit.Var()):
			err = fmt.Errorf("cannot optimise %s: it is no variable of the first block that has one without a value", s.Name(t.Lit.Var()))
		}
	}
	return err
}

// Optimize returns the winning first move with the least or greatest total. better, if set, is called with each
// improvement, and an error from it ends the search.
//
// After the first move, one solver gets the formula with a bound on the total. The bound is a number in new outermost
// variables, so each further question only assumes another number, and all that was learnt stays.
func (s *Solver) Optimize(ctx context.Context, objective Objective, assumptions []qdimacs.Lit, better func(Optimum) error) (best Optimum, err error) {
	if err := s.Check(objective, assumptions); err != nil {
		return best, err
	}
	q, _ := s.question(assumptions) // checked above
	o := newOptimizer(q, objective)
	improve := func(found driver.Reply) error {
		best.Move = o.cheapest(found)
		best.Found = true
		best.Cost = o.cost * o.unit
		if objective.Maximize {
			best.Cost = o.total - best.Cost
		}
		if better == nil {
			return nil
		}
		return better(best)
	}
	found, err := s.ask(ctx, q, nil)
	best.Reply = q.reply(found)
	if err != nil || !q.wins(found) {
		return best, err
	}
	if err = improve(found); err != nil || o.cost == 0 {
		best.Proved = err == nil
		return best, err
	}
	p, digits := o.bounded(s.Problem(q.demands...))
	bounded, err := NewSolver(p, s.options)
	if err != nil {
		return best, err
	}
	defer bounded.Close()
	// Refuting a bound is dearer than meeting one, so the steps down start small, and double while they succeed.
	for lower, step := int64(0), int64(1); lower < o.cost; step *= 2 {
		bound := max(o.cost-step, lower+(o.cost-lower-1)/2)
		lits := slices.Clone(q.assumptions)
		for i, v := range digits {
			lits = append(lits, problem.Signed(v, bound>>i&1 == 1))
		}
		var within question
		within, err = bounded.question(lits)
		if err != nil {
			return best, err
		}
		found, err = bounded.ask(ctx, within, nil)
		if q.wins(found) {
			err = improve(found)
		} else {
			lower = bound + 1
			step = max(step/4, 1)
		}
		if err != nil || found.Truth == qdimacs.Unknown {
			return best, err
		}
	}
	best.Proved = true
	return best, nil
}

// optimizer has an objective as one to minimise, with its weights in units of their greatest common divisor.
type optimizer struct {
	question
	terms       []problem.Term
	unit, total int64
	// cost is that of the last move, in units.
	cost int64
}

func newOptimizer(q question, objective Objective) *optimizer {
	o := &optimizer{question: q}
	divisor := new(big.Int)
	for _, t := range objective.Terms {
		o.total, o.unit = o.total+t.Weight, divisor.GCD(nil, nil, divisor, big.NewInt(t.Weight)).Int64()
	}
	for _, t := range objective.Terms {
		t.Weight /= o.unit
		if objective.Maximize {
			t.Lit = -t.Lit
		}
		o.terms = append(o.terms, t)
	}
	return o
}

// cheapest returns a winning move in which each variable that the win does not rest on has its cheaper value.
func (o *optimizer) cheapest(found driver.Reply) []qdimacs.Lit {
	move := o.reply(found).Move
	values := maps.Clone(o.values)
	saving := map[qdimacs.Lit]int64{}
	for _, t := range o.terms {
		saving[t.Lit], saving[-t.Lit] = saving[t.Lit]+t.Weight, saving[-t.Lit]-t.Weight
	}
	for i, l := range move {
		// reply has sorted the reason.
		if _, needed := slices.BinarySearch(found.Reason, l); !needed && saving[l] > 0 {
			move[i] = -l
		}
		values[l.Var()] = move[i]
	}
	o.cost = 0
	for _, t := range o.terms {
		if values[t.Lit.Var()] == t.Lit {
			o.cost += t.Weight
		}
	}
	return move
}

// bounded returns the problem in which the first player also loses with a move that costs more than the number in
// the new variables digits, lowest first.
func (o *optimizer) bounded(p *problem.Problem) (_ *problem.Problem, digits []qdimacs.Var) {
	p = p.Extended(func(gate problem.GateMaker, fresh *problem.Fresh, output qdimacs.Lit) qdimacs.Lit {
		var bound []qdimacs.Lit
		for range bits.Len64(uint64(o.cost)) {
			digits = append(digits, fresh.Next())
			bound = append(bound, qdimacs.Lit(digits[len(digits)-1]))
		}
		exceeds := gate.Exceeds(o.terms, bound, o.cost)
		if o.first.Quantifier == qdimacs.ForAll {
			return gate(qcir.Or, output, exceeds)
		}
		return gate(qcir.And, output, -exceeds)
	})
	return p.WithPrefix(append([]qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: digits}}, p.Prefix...)), digits
}
