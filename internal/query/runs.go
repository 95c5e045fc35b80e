package query

// This file has the solver's methods that need a complete, non-incremental run of package driver.

import (
	"context"
	"errors"
	"slices"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/certificate"
	"qprep/qcir"
	"qprep/qdimacs"
)

// ErrNoStrategy is the error for a false DQBF, which has no Herbrand functions.
var ErrNoStrategy = errors.New("a false DQBF has no winning strategy")

// Strategy returns the Skolem functions of a true formula or the Herbrand functions of a false
// formula, under the assumptions. It returns nil if a limit is reached first. Assumed variables of
// the winning player get constant functions, so an assumed winning move becomes part of the
// strategy.
func (s *Solver) Strategy(ctx context.Context, assumptions []qdimacs.Lit) (*certificate.Certificate, error) {
	q, err := s.checkAssumptions(assumptions)
	if err != nil {
		return nil, err
	}
	p := s.Problem(q.assumedGates...)
	var substituted []qdimacs.Lit
	for _, l := range q.assumptions {
		if s.inner[l.Var()] {
			// This assumed variable is also bound by a quantifier gate. Prenexing renames such
			// bound variables, and would choose other names if the variable were substituted. The
			// certificate would then not match the formula. So the variable stays in the prefix,
			// and a constraint forces its player to choose the assumed value.
			p = withOnlyMove(p, s.Quantifier(l.Var()), l)
		} else {
			substituted = append(substituted, l)
		}
	}
	functions, err := certify(ctx, p, substituted, s.options)
	if functions == nil {
		return nil, err
	}
	var winners []qdimacs.Lit
	for _, l := range substituted {
		if s.Quantifier(l.Var()) == functions.Truth().Winner() {
			winners = append(winners, l)
		}
	}
	return certificate.WithValues(functions, p, winners), nil
}

// CertifyReply returns a certificate for the formula under the assumptions. The certificate's
// strategy plays reply.Move in the outermost block. Assumed variables get no functions. The result
// is nil if the time or memory limit is reached first.
func (s *Solver) CertifyReply(
	ctx context.Context, assumptions []qdimacs.Lit, reply Reply,
) (*certificate.Certificate, error) {
	q, err := s.checkAssumptions(assumptions)
	if err != nil {
		return nil, err
	}
	p := s.Problem(q.assumedGates...)
	// The option OmitDefined is switched off, so that the certificate has functions for
	// gate-defined variables too. Some definitions may hold only once the move is substituted. The
	// certificate checker does not know the move, and so could not reconstruct them.
	options := s.options
	options.OmitDefined = false
	isQuantifier := func(g qcir.Gate) bool { return len(g.Bound) > 0 }
	if slices.ContainsFunc(p.Gates, isQuantifier) {
		// Prenexing renames the variables that quantifier gates bind, and the certificate uses the
		// new names. Substituting the move would change these names, so the certificate would not
		// match the formula. Instead, a constraint forces the player to make the move.
		return certify(ctx, withOnlyMove(p, reply.First.Quantifier, reply.Move...), q.assumptions, options)
	}
	functions, err := certify(ctx, p, slices.Concat(q.assumptions, reply.Move), options)
	if functions == nil {
		return nil, err
	}
	return certificate.WithValues(functions, p, reply.Move), nil
}

// withOnlyMove returns a copy of p in which the given player is forced to make the given move. The
// player loses if any literal of the move is false.
func withOnlyMove(p *problem.Problem, player qdimacs.Quantifier, move ...qdimacs.Lit) *problem.Problem {
	return p.Extended(func(gate problem.GateMaker, _ *problem.Fresh, output qdimacs.Lit) qdimacs.Lit {
		played := gate(qcir.And, move...)
		if player == qdimacs.ForAll {
			return gate(qcir.Or, output, -played)
		}
		return gate(qcir.And, output, played)
	})
}

// certify returns the Skolem or Herbrand functions of a problem under assumptions, or nil if a
// limit is reached first.
func certify(
	ctx context.Context, p *problem.Problem, assumptions []qdimacs.Lit, options driver.Options,
) (*certificate.Certificate, error) {
	options.Assume = assumptions
	options.Certify = true
	options.OmitFixed = true
	result, err := driver.Solve(ctx, p, options)
	if err != nil || result.Answer.Truth == qdimacs.Unknown {
		return nil, err
	}
	if result.Certificate == nil {
		return nil, ErrNoStrategy
	}
	return result.Certificate, nil
}

// Simplify runs the preprocessor on the current formula under the given assumptions. If the solver
// has a memory limit, the memory of this run and of the solver's cached engines together counts
// against that limit.
func (s *Solver) Simplify(
	ctx context.Context, assumptions []qdimacs.Lit, options schedule.Options,
) (*driver.Result, error) {
	q, err := s.checkAssumptions(assumptions)
	if err != nil {
		return nil, err
	}
	options.Assume = q.assumptions
	p := s.Problem(q.assumedGates...)
	return driver.Simplify(ctx, p, driver.Options{Options: options, Account: s.options.Account})
}
