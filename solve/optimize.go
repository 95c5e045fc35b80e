package solve

import (
	"context"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qdimacs"
)

// Term is a weighted literal of an Objective.
type Term struct {
	// Lit is the literal that the weight applies to. Its variable must be assumed, or belong to the
	// outermost block that is not fully assumed. Lit may also be a gate that depends only on such
	// variables.
	Lit qdimacs.Lit
	// Weight may be zero or negative. The absolute weights of an objective may add up to 2^62.
	Weight int64
}

// Objective is the total weight of the true literals among its terms.
type Objective struct {
	Terms []Term
	// Maximize asks for the greatest total, and not the least.
	Maximize bool
}

// Optimum is a winning move with its cost.
type Optimum struct {
	// Reply holds the verdict for the formula, which does not depend on the objective. Its Move is
	// the best winning move found so far.
	Reply
	// Found is true if a winning move was found. It is false if the player who moves first loses,
	// or if the time or memory limit was reached first.
	Found bool
	// Cost is the objective's value for the move.
	Cost int64
	// Bound is a proved bound on the objective's value over all winning moves. It is a lower bound
	// when minimising, and an upper bound when maximising. It equals Cost if Proved is true.
	Bound int64
	// Proved is true if no winning move is better. It is false if a limit cut the search short.
	Proved bool
}

func optimumOf(o query.Optimum) Optimum {
	return Optimum{Reply: replyOf(o.Reply), Found: o.Found, Cost: o.Cost, Bound: o.Bound, Proved: o.Proved}
}

// Optimize returns the winning move that minimises or maximises the objective under the
// assumptions. It calls `better`, if not nil, with each improved move. If `better` returns an
// error, the search ends.
func (s *Solver) Optimize(
	ctx context.Context, objective Objective, assumptions []qdimacs.Lit, better func(Optimum) error,
) (Optimum, error) {
	wanted := query.Objective{Maximize: objective.Maximize}
	for _, t := range objective.Terms {
		wanted.Terms = append(wanted.Terms, problem.Term(t))
	}
	var report func(query.Optimum) error
	if better != nil {
		report = func(o query.Optimum) error { return better(optimumOf(o)) }
	}
	best, err := s.s.Optimize(ctx, wanted, assumptions, report)
	return optimumOf(best), err
}
