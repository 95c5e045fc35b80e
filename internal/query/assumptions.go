package query

import (
	"context"
	"maps"
	"slices"

	"qprep/internal/base/work"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Reply is the answer to a query under assumptions.
type Reply struct {
	// Truth is the truth value of the formula with the assumed variables replaced by their values.
	Truth qdimacs.Truth
	// First is the outermost quantifier block that remains after the assumed variables are removed
	// from the prefix. If all variables are assumed, First is an empty existential block.
	First qdimacs.Block
	// Move assigns every variable of the block Reply.First. It is set only if the player of that
	// block wins.
	Move []qdimacs.Lit
	// Core lists the failed assumptions: a subset of the assumptions that is enough to make the
	// losing player lose. Core is set only if every assumed variable is in the losing player's
	// outermost block. Otherwise it is nil.
	Core []qdimacs.Lit
	// reason lists the literals that suffice for the verdict, in ascending order. If the player of
	// the block Reply.First wins, then every move that contains these literals wins. If that player
	// loses, these literals are assumptions that suffice to cause the loss.
	reason []qdimacs.Lit
}

// FirstWins reports whether the player of the block First is known to win.
func (r Reply) FirstWins() bool {
	return r.Truth != qdimacs.Unknown && r.Truth.Winner() == r.First.Quantifier
}

// restsOn reports whether l is one of the literals that the verdict depends on, which r.reason
// lists.
func (r Reply) restsOn(l qdimacs.Lit) bool {
	_, found := slices.BinarySearch(r.reason, l)
	return found
}

// assumptionSet holds the validated assumptions of a query, and what follows from them, such as the
// outermost block that is still unassigned. It is immutable: nothing may change its slices or its
// map.
type assumptionSet struct {
	// assumptions has the assumed literals of variables, each once, in the caller's order.
	assumptions []qdimacs.Lit
	// assumedGates lists the assumptions that are gate literals.
	assumedGates []qdimacs.Lit
	// values maps each assumed variable to its assumed literal.
	values problem.Values
	// first is the outermost quantifier block that remains after the assumed variables are removed
	// from the prefix.
	first qdimacs.Block
	frame frame
	// assumer is the quantifier of the player whose outermost block contains every assumed
	// variable. It is zero if there is no such player.
	assumer qdimacs.Quantifier
	// meter, if set, counts and limits the work of the query.
	meter *work.Meter
}

// checkAssumptions checks assumptions against the solver's prefix and gates.
func (s *Solver) checkAssumptions(assumptions []qdimacs.Lit) (assumptionSet, error) {
	p := s.Declared()
	var q assumptionSet
	seen := make(map[qdimacs.Lit]bool, len(assumptions))
	for _, l := range assumptions {
		switch {
		case !s.Has(l.Var()) && s.isKnown(l.Var()):
			q.assumedGates = append(q.assumedGates, l)
		case !seen[l]:
			seen[l] = true
			q.assumptions = append(q.assumptions, l)
		}
	}
	values, err := p.ValuesOf(q.assumptions)
	if err != nil {
		return assumptionSet{}, err
	}
	q.values = values
	blocks := p.Blocks()
	q.assumer = assumerOf(blocks, values, p.IsDQBF())
	q.first = (&problem.Problem{Depends: p.Depends}).WithPrefix(problem.Without(blocks, values.Has)).Outer()
	frozen := slices.AppendSeq(slices.Clone(q.first.Vars), maps.Keys(values))
	slices.Sort(frozen)
	q.frame = frame{frozen: frozen, mover: q.first.Quantifier}
	return q, nil
}

// assumerOf returns the quantifier of the player whose outermost block contains every assumed
// variable. It returns zero if there is no such player.
func assumerOf(blocks []qdimacs.Block, values problem.Values, isDQBF bool) qdimacs.Quantifier {
	for i, block := range blocks[:min(len(blocks), 2)] {
		assumed := 0
		for _, v := range block.Vars {
			if values.Has(v) {
				assumed++
			}
		}
		// In a DQBF, a block counts only if it is outermost and existential. Only then do its
		// variables depend on no universal, so that the player can choose constant values for them.
		makesMove := !isDQBF || i == 0 && block.Quantifier == qdimacs.Exists
		if assumed > 0 && assumed == len(values) && makesMove {
			return block.Quantifier
		}
	}
	return 0
}

// Solve decides the formula with the assumed variables, of any block, replaced by their values. If
// ctx ends or the memory limit is reached first, the truth value is Unknown and there is no error.
func (s *Solver) Solve(ctx context.Context, assumptions ...qdimacs.Lit) (Reply, error) {
	q, err := s.checkAssumptions(assumptions)
	if err != nil {
		return Reply{}, err
	}
	return s.ask(ctx, q, s.substitutingRival(q))
}

// replyOf converts the answer of a non-incremental run into a Reply. Such a run does not report
// which literals its verdict depends on. So Reply.reason gets all assumptions and the whole winning
// assignment.
func (q assumptionSet) replyOf(answer qdimacs.Answer) Reply {
	return q.reply(answer.Truth, answer.Assignment, slices.Concat(q.assumptions, answer.Assignment))
}

// reply builds a Reply. If the player of the block q.first wins, `assignment` must include that
// player's winning move.
func (q assumptionSet) reply(truth qdimacs.Truth, assignment, reason []qdimacs.Lit) Reply {
	reply := Reply{Truth: truth, First: q.first}
	if truth == qdimacs.Unknown {
		return reply
	}
	reply.reason = slices.Compact(slices.Sorted(slices.Values(reason)))
	if reply.FirstWins() {
		sorted := slices.Sorted(slices.Values(assignment))
		for _, v := range q.first.Vars {
			_, isTrue := slices.BinarySearch(sorted, qdimacs.Lit(v))
			reply.Move = append(reply.Move, problem.Signed(v, isTrue))
		}
	}
	if q.assumer != 0 && q.assumer != truth.Winner() {
		reply.Core = []qdimacs.Lit{}
		for _, l := range q.assumptions {
			if reply.restsOn(l) {
				reply.Core = append(reply.Core, l)
			}
		}
	}
	// The engines receive assumed gates as part of the formula, and so never report them as failed
	// assumptions. Any assumed gate may have made the formula false, so the core includes all of
	// them.
	if truth == qdimacs.False && (reply.Core != nil || len(q.assumptions) == 0) {
		reply.Core = append(reply.Core, q.assumedGates...)
	}
	return reply
}
