package query

import (
	"context"
	"errors"
	"slices"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

// ErrNoStrategy is the error for a false DQBF, whose universals have no functions that would show it.
var ErrNoStrategy = errors.New("a false DQBF has no winning strategy")

// Strategy returns the winner's functions under some assumptions, or nil if a limit comes first. The winner's own
// assumed variables get constant functions, so a winning move among the assumptions becomes part of the strategy.
func (s *Solver) Strategy(ctx context.Context, assumptions []qdimacs.Lit) (*certificate.Certificate, error) {
	q, err := s.question(assumptions)
	if err != nil {
		return nil, err
	}
	p := s.Problem(q.demands...)
	options := s.options
	options.Assume = q.assumptions
	options.Certify = true
	options.OmitFixed = true
	result, err := driver.Solve(ctx, p, options)
	switch {
	case err != nil || result.Answer.Truth == qdimacs.Unknown:
		return nil, err
	case result.Certificate == nil:
		return nil, ErrNoStrategy
	}
	own := slices.DeleteFunc(q.assumptions, func(l qdimacs.Lit) bool { return s.Quantifier(l.Var()) != result.Answer.Truth.Winner() })
	return certificate.WithValues(result.Certificate, p, own), nil
}

// Simplify runs the preprocessor on the formula as it is now, under some assumptions.
func (s *Solver) Simplify(ctx context.Context, assumptions []qdimacs.Lit, options schedule.Options) (*driver.Result, error) {
	q, err := s.question(assumptions)
	if err != nil {
		return nil, err
	}
	options.Assume = q.assumptions
	return driver.Simplify(ctx, s.Problem(q.demands...), driver.Options{Options: options})
}
