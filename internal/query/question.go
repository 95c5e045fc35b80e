package query

import (
	"context"
	"maps"
	"slices"

	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Reply is the answer to a question.
type Reply struct {
	// Truth is that of the formula with the assumed variables replaced by their values.
	Truth qdimacs.Truth
	// First is the first block that still has a variable, and existential if there is none.
	First qdimacs.Block
	// Move has a value for each variable of that block, if its player wins.
	Move []qdimacs.Lit
	// Core is not nil if all assumed variables are in one player's outermost block, and that player
	// loses. It has assumptions with which that player loses already.
	Core []qdimacs.Lit
}

// question is a set of assumptions, and what follows from it for the prefix.
type question struct {
	// assumptions has each literal once, in the caller's order.
	assumptions []qdimacs.Lit
	// demands has the assumed gates, which are not among these.
	demands []qdimacs.Lit
	values  problem.Values
	first   qdimacs.Block
	frame   *driver.Frame
	// assumer is the player in whose outermost block all assumptions are, or zero.
	assumer qdimacs.Quantifier
}

func (s *Solver) question(assumptions []qdimacs.Lit) (question, error) {
	return newQuestion(s.Declared(), assumptions, func(v qdimacs.Var) bool { return !s.Has(v) && s.checkKnown(qdimacs.Lit(v)) == nil })
}

func newQuestion(p *problem.Problem, assumptions []qdimacs.Lit, isGate func(qdimacs.Var) bool) (q question, err error) {
	ofGate := func(l qdimacs.Lit) bool { return isGate(l.Var()) }
	if slices.ContainsFunc(assumptions, ofGate) {
		q.demands = slices.DeleteFunc(slices.Clone(assumptions), func(l qdimacs.Lit) bool { return !ofGate(l) })
		assumptions = slices.DeleteFunc(slices.Clone(assumptions), ofGate)
	}
	if q.values, err = p.ValuesOf(assumptions); err != nil {
		return q, err
	}
	seen := make(map[qdimacs.Lit]bool, len(assumptions))
	for _, l := range assumptions {
		if !seen[l] {
			seen[l] = true
			q.assumptions = append(q.assumptions, l)
		}
	}
	blocks := p.Blocks()
	for i, b := range blocks[:min(len(blocks), 2)] {
		assumed := len(slices.DeleteFunc(slices.Clone(b.Vars), func(v qdimacs.Var) bool { return !q.values.Has(v) }))
		// The universals of a DQBF make no move of their own.
		if assumed > 0 && assumed == len(q.values) && (!p.IsDQBF() || i == 0 && b.Quantifier == qdimacs.Exists) {
			q.assumer = b.Quantifier
		}
	}
	q.first = (&problem.Problem{Depends: p.Depends}).WithPrefix(problem.Without(blocks, q.values.Has)).Outer()
	q.frame = &driver.Frame{Frozen: slices.AppendSeq(slices.Clone(q.first.Vars), maps.Keys(q.values)), Mover: q.first.Quantifier}
	slices.Sort(q.frame.Frozen)
	return q, nil
}

// Solve decides the formula with the literals' variables, of any block, replaced by their values. When ctx
// ends or the memory limit is reached first, the truth value is Unknown and there is no error.
func (s *Solver) Solve(ctx context.Context, assumptions ...qdimacs.Lit) (Reply, error) {
	q, err := s.question(assumptions)
	if err != nil {
		return Reply{}, err
	}
	found, err := s.ask(ctx, q, nil)
	return q.reply(found), err
}

// ReplyOf returns the reply that an answer for a problem under assumptions amounts to. Its core has all of them.
func ReplyOf(p *problem.Problem, assumptions []qdimacs.Lit, answer qdimacs.Answer) (Reply, error) {
	gates := map[qdimacs.Var]bool{}
	for _, g := range p.Gates {
		gates[g.Output] = true
	}
	q, err := newQuestion(p, assumptions, func(v qdimacs.Var) bool { return gates[v] })
	return q.reply(driver.Reply{Answer: answer, Reason: slices.Clone(assumptions)}), err
}

// wins reports whether a reply says that the first player wins.
func (q question) wins(found driver.Reply) bool {
	return found.Truth != qdimacs.Unknown && found.Truth.Winner() == q.first.Quantifier
}

func (q question) reply(found driver.Reply) Reply {
	reply := Reply{Truth: found.Truth, First: q.first}
	if found.Truth == qdimacs.Unknown {
		return reply
	}
	if q.wins(found) {
		move := slices.Sorted(slices.Values(found.Assignment))
		for _, v := range q.first.Vars {
			_, isTrue := slices.BinarySearch(move, qdimacs.Lit(v))
			reply.Move = append(reply.Move, problem.Signed(v, isTrue))
		}
	}
	slices.Sort(found.Reason)
	if q.assumer != 0 && q.assumer != found.Truth.Winner() {
		reply.Core = slices.DeleteFunc(slices.Clone(q.assumptions), func(l qdimacs.Lit) bool { _, needed := slices.BinarySearch(found.Reason, l); return !needed })
	}
	if found.Truth == qdimacs.False && (reply.Core != nil || len(q.values) == 0) {
		reply.Core = append(reply.Core, q.demands...)
	}
	return reply
}
