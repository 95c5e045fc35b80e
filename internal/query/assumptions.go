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
	// First is the outermost block that has a variable without an assumption, less its assumed
	// variables. If all variables are assumed, First is an empty existential block.
	First qdimacs.Block
	// Move has a value for each variable of First, if the player of that block wins.
	Move []qdimacs.Lit
	// Core is a subset of the assumptions that is enough to make a player lose. It is set if all
	// assumed variables are in that player's outermost block and that player loses. Otherwise it is
	// nil.
	Core []qdimacs.Lit
	// reason lists, in ascending order, the literals that the verdict depends on. If the player of
	// First wins, every move that has these literals wins. Otherwise reason is a subset of the
	// assumptions that is enough to make that player lose.
	reason []qdimacs.Lit
}

// FirstWins reports whether the player of the block First is known to win.
func (r Reply) FirstWins() bool {
	return r.Truth != qdimacs.Unknown && r.Truth.Winner() == r.First.Quantifier
}

// restsOn reports whether a literal is part of the reply's reason.
func (r Reply) restsOn(l qdimacs.Lit) bool {
	_, found := slices.BinarySearch(r.reason, l)
	return found
}

// assumptionSet is a checked set of assumptions, with its consequences for the prefix. It is immutable:
// nothing may change its slices or its map.
type assumptionSet struct {
	// assumptions has the assumed literals of variables, each once, in the caller's order.
	assumptions []qdimacs.Lit
	// assumedGates has the assumed literals of gates.
	assumedGates []qdimacs.Lit
	// values has the assumptions by variable.
	values problem.Values
	// first is the outermost block that has a variable without an assumption. Its assumed variables
	// are left out.
	first qdimacs.Block
	frame frame
	// assumer is the player whose outermost block has all assumed variables, or zero if there is
	// no such player.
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

// assumerOf returns the player whose outermost block has all assumed variables, or zero.
func assumerOf(blocks []qdimacs.Block, values problem.Values, isDQBF bool) qdimacs.Quantifier {
	for i, block := range blocks[:min(len(blocks), 2)] {
		assumed := 0
		for _, v := range block.Vars {
			if values.Has(v) {
				assumed++
			}
		}
		// In a DQBF, only the existentials that depend on nothing make a move.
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

// replyOf converts the answer of a run in which the assumed values were substituted into a Reply.
// Such a run does not say which literals matter, so all literals count as part of the reply's
// reason and core.
func (q assumptionSet) replyOf(answer qdimacs.Answer) Reply {
	return q.reply(answer.Truth, answer.Assignment, slices.Concat(q.assumptions, answer.Assignment))
}

// reply builds a Reply. If the player of the block q.first wins, assignment must include that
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
	// Assumed gates are conjoined with the formula, so any of them may be why it is false.
	if truth == qdimacs.False && (reply.Core != nil || len(q.assumptions) == 0) {
		reply.Core = append(reply.Core, q.assumedGates...)
	}
	return reply
}
