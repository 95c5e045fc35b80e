package solve

import (
	"context"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qdimacs"
)

// Term is a weighted literal of an Objective.
type Term struct {
	// Lit belongs to the first block that has a variable without an assumption, or to an assumed
	// variable. It may also be a gate that reads only such variables.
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
	// Reply is the reply to the query without the objective, but with the best move so far.
	Reply
	// Found is false if the first player loses, or if a limit came before the first winning move.
	Found bool
	// Cost is the objective's value for the move.
	Cost int64
	// Bound is a value that no winning move betters: a lower bound for a minimum, and an upper bound
	// for a maximum. It is Cost if Proved is true.
	Bound int64
	// Proved is true if no winning move is better. It is false if a limit cut the search short.
	Proved bool
}

func optimumOf(o query.Optimum) Optimum {
	return Optimum{Reply: replyOf(o.Reply), Found: o.Found, Cost: o.Cost, Bound: o.Bound, Proved: o.Proved}
}

// Optimize returns the best winning move under some assumptions. better, if set, is called with each
// improvement, and an error from it ends the search.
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
