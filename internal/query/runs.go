package query

// This file has the solver's calls that need a whole run of the driver, and no session.

import (
	"context"
	"errors"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// ErrNoStrategy is the error for a false DQBF, which has no Herbrand functions.
var ErrNoStrategy = errors.New("a false DQBF has no winning strategy")

// Strategy returns the winner's functions under some assumptions, or nil if a limit comes first.
// The winner's assumed variables get constant functions. So a winning move among the assumptions
// becomes part of the strategy.
func (s *Solver) Strategy(ctx context.Context, assumptions []qdimacs.Lit) (*certificate.Certificate, error) {
	q, err := s.question(assumptions)
	if err != nil {
		return nil, err
	}
	p := s.Problem(q.assumedGates...)
	options := s.options
	options.Assume = q.assumptions
	options.Certify = true
	options.OmitFixed = true
	result, err := driver.Solve(ctx, p, options)
	if err != nil || result.Answer.Truth == qdimacs.Unknown {
		return nil, err
	}
	if result.Certificate == nil {
		return nil, ErrNoStrategy
	}
	var winners []qdimacs.Lit
	for _, l := range q.assumptions {
		if s.Quantifier(l.Var()) == result.Answer.Truth.Winner() {
			winners = append(winners, l)
		}
	}
	return certificate.WithValues(result.Certificate, p, winners), nil
}

// Simplify runs the preprocessor on the current formula under some assumptions. If the solver has a
// memory limit, the run shares it with the solver's sessions.
func (s *Solver) Simplify(
	ctx context.Context, assumptions []qdimacs.Lit, options schedule.Options,
) (*driver.Result, error) {
	q, err := s.question(assumptions)
	if err != nil {
		return nil, err
	}
	options.Assume = q.assumptions
	p := s.Problem(q.assumedGates...)
	return driver.Simplify(ctx, p, driver.Options{Options: options, Account: s.options.Account})
}
