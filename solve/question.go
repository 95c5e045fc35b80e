package solve

import (
	"context"
	"errors"
	"maps"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/core/circuit"
	"qprep/internal/core/plain"
	"qprep/internal/engine/portfolio"
	"qprep/qdimacs"
	"runtime"
	"slices"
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
	values      plain.Values
	first       qdimacs.Block
	frame       *frame
	// assumer is the player in whose outermost block all assumptions are, or zero.
	assumer qdimacs.Quantifier
}

func (s *Solver) question(assumptions []qdimacs.Lit) (q question, err error) {
	if q.values, err = s.given.ValuesOf(assumptions, s.Has); err != nil {
		return q, err
	}
	seen := make(map[qdimacs.Lit]bool, len(assumptions))
	for _, l := range assumptions {
		if !seen[l] {
			seen[l], q.assumptions = true, append(q.assumptions, l)
		}
	}
	q.first = qdimacs.Block{Quantifier: qdimacs.Exists}
	for i, b := range s.Prefix() {
		open := slices.DeleteFunc(slices.Clone(b.Vars), q.values.Has)
		if i < 2 && len(q.values) > 0 && len(b.Vars)-len(open) == len(q.values) {
			q.assumer = b.Quantifier
		}
		if len(open) > 0 && len(q.first.Vars) > 0 && b.Quantifier != q.first.Quantifier {
			break
		}
		if len(open) > 0 {
			q.first = qdimacs.Block{Quantifier: b.Quantifier, Vars: append(q.first.Vars, open...)}
		}
	}
	if s.given.DQBF != nil {
		q.first = s.given.WithPrefix(plain.Without(s.Prefix(), q.values.Has)).Outer()
		q.first.Vars = slices.DeleteFunc(q.first.Vars, q.values.Has)
		// The universals of a DQBF make no move of their own.
		if len(q.values) > 0 && (q.assumer == qdimacs.ForAll || s.Prefix()[0].Quantifier == qdimacs.ForAll) {
			q.assumer = 0
		}
	}
	q.frame = &frame{frozen: slices.AppendSeq(slices.Clone(q.first.Vars), maps.Keys(q.values)), mover: q.first.Quantifier}
	slices.Sort(q.frame.frozen)
	return q, nil
}

// truth returns the formula's truth value, given whether the first player wins.
func (q question) truth(wins qdimacs.Truth) qdimacs.Truth {
	if q.first.Quantifier == qdimacs.ForAll {
		return -wins
	}
	return wins
}

// Solve decides the formula with the literals' variables, of any block, replaced by their values. When ctx
// ends or the memory limit is reached first, the truth value is Unknown and there is no error.
func (s *Solver) Solve(ctx context.Context, assumptions ...qdimacs.Lit) (Reply, error) {
	defer runtime.KeepAlive(s)
	q, err := s.question(assumptions)
	if err != nil {
		return Reply{}, err
	}
	reply, reason, err := s.answer(ctx, q)
	if errors.Is(err, circuit.ErrUnfinished) {
		err = nil
	}
	reply.First = q.first
	if reply.Truth != qdimacs.Unknown && q.assumer != 0 && q.assumer != reply.Truth.Winner() {
		slices.Sort(reason)
		reply.Core = slices.DeleteFunc(q.assumptions, func(l qdimacs.Lit) bool { _, needed := slices.BinarySearch(reason, l); return !needed })
	}
	return reply, err
}

// answer returns a reply without a core, and literals that the result rests on. Frozen variables hold the
// techniques back, so a question that the session does not answer soon also gets a run of its own. The two
// take turns of equal work.
func (s *Solver) answer(ctx context.Context, q question) (reply Reply, reason []qdimacs.Lit, err error) {
	se, err := s.session(ctx, q.frame, nil)
	if err != nil {
		return reply, nil, err
	}
	se.ask(q.assumptions)
	interrupted := func() bool { return ctx.Err() != nil }
	var own *run
	for budget := work.Ticks(tuning.QuestionTicks) + tuning.LoadTicks*work.Ticks(se.Before.Literals); ; budget += budget / 4 {
		if v := se.engines.Run(budget, interrupted); v != nil {
			reply, reason = se.reply(q, v)
			return reply, reason, nil
		}
		if interrupted() || se.engines.Exhausted() && own != nil && own.engines.Exhausted() {
			return reply, nil, nil
		}
		if own == nil {
			config := s.options.config()
			config.Assume, config.OmitFixed = q.assumptions, true
			if own, err = start(ctx, s.formula(), s.options, config, nil); err != nil {
				return reply, nil, err
			}
			defer own.engines.Close()
		}
		if v := own.engines.Run(budget, interrupted); v != nil {
			return Reply{Truth: v.Truth, Move: own.move(v)}, slices.Clone(q.assumptions), nil
		}
	}
}

func (se *session) reply(q question, v *portfolio.Verdict) (reply Reply, reason []qdimacs.Lit) {
	reply.Truth = q.truth(v.Truth)
	if v.Truth == qdimacs.False {
		return reply, se.frame.outside(v.Reason)
	}
	for _, number := range q.first.Vars {
		at, _ := slices.BinarySearch(se.frame.frozen, number)
		reply.Move = append(reply.Move, signed(number, v.Play[at+1]))
	}
	if q.assumer != 0 {
		reason = se.cube(v)
	}
	return reply, reason
}
