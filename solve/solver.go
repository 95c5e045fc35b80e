package solve

import (
	"cmp"
	"context"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Solver answers many questions on a formula that may grow between them. It simplifies once, and keeps that and what
// the engines have learnt for as long as they stay valid. A call that fails changes nothing. A solver is for one
// goroutine at a time; another can interrupt it by ending the context.
type Solver struct{ s *query.Solver }

type (
	// Reply is the answer to a question. Truth is that of the formula under the assumptions, First the first block that
	// still has a variable, and Move a value for each of these if their player wins. Core is not nil if all assumed
	// variables are in one player's outermost block and that player loses; it has assumptions that lose already.
	Reply = query.Reply
	// Moves lists the winning moves of the first block that has a variable without an assumption. Next returns another
	// cube over Vars: a variable that is left out may have either value, and no move is in two cubes. Count, Complete
	// and Truth tell what the cubes so far show.
	Moves = query.Moves
)

// ErrChanged is the error of Moves.Next once the formula has changed.
var ErrChanged = query.ErrChanged

// NewSolver returns a solver that starts with f, or with the empty formula if that is nil. The caller must
// not change f afterwards. Certify, CAP, and the Proof and Assume of Preprocess must not be set.
func NewSolver(f *qdimacs.Formula, options Options) (*Solver, error) {
	return newSolver(problem.OfClauses(cmp.Or(f, &qdimacs.Formula{})), options)
}

// NewCircuitSolver is NewSolver for a circuit. Added clauses are conjoined with its output.
func NewCircuitSolver(c *qcir.Circuit, options Options) (*Solver, error) {
	return newSolver(problem.OfCircuit(c), options)
}

// NewDQBFSolver is NewSolver for a DQBF. Its first block is that of the existentials that depend on nothing.
func NewDQBFSolver(d *qdimacs.DQBF, options Options) (*Solver, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	return newSolver(problem.OfDQBF(d), options)
}

func newSolver(p *problem.Problem, options Options) (*Solver, error) {
	s, err := query.NewSolver(p, options.forDriver())
	if err != nil {
		return nil, err
	}
	return &Solver{s}, nil
}

// Close frees the memory of the simplification and the engines now, and not once the solver is garbage.
// The solver stays usable.
func (s *Solver) Close() { s.s.Close() }

// AddBlock adds a block inside all others.
func (s *Solver) AddBlock(q qdimacs.Quantifier, vars ...qdimacs.Var) error {
	return s.s.AddBlock(q, vars...)
}

// AddVariables adds new variables to a block. The blocks count from 1, those of the first formula and then
// those of AddBlock. Block 0 is that of the free variables.
func (s *Solver) AddVariables(block int, vars ...qdimacs.Var) error {
	return s.s.AddVariables(block, vars...)
}

// AddClause adds a clause. A variable that is in no block becomes free: existential and outermost.
func (s *Solver) AddClause(lits ...qdimacs.Lit) error { return s.s.AddClause(lits...) }

// Push opens a scope.
func (s *Solver) Push() { s.s.Push() }

// Pop takes back all that was added since the matching Push.
func (s *Solver) Pop() error { return s.s.Pop() }

// Prefix returns the blocks, none empty and no two neighbours alike. The caller must not change them.
func (s *Solver) Prefix() []qdimacs.Block { return s.s.Declared().Prefix }

// Empty reports whether the solver has no formula and no scope yet.
func (s *Solver) Empty() bool { return s.s.Empty() }

// CheckLiteral reports why AddClause would refuse a literal.
func (s *Solver) CheckLiteral(l qdimacs.Lit) error { return s.s.CheckLiteral(l) }

// Has reports whether the prefix has a variable.
func (s *Solver) Has(v qdimacs.Var) bool { return s.s.Has(v) }

// Solve decides the formula with the literals' variables, of any block, replaced by their values. When ctx
// ends or the memory limit is reached first, the truth value is Unknown and there is no error.
func (s *Solver) Solve(ctx context.Context, assumptions ...qdimacs.Lit) (Reply, error) {
	return s.s.Solve(ctx, assumptions...)
}

// Moves starts a listing. If project is not nil, it looks only at these variables of the block, and lists
// their values that are part of some winning move.
func (s *Solver) Moves(assumptions []qdimacs.Lit, project []qdimacs.Var) (*Moves, error) {
	return s.s.Moves(assumptions, project)
}

// Simplify runs the preprocessor on the formula as it is now.
func (s *Solver) Simplify(ctx context.Context, options preprocess.Options) (*preprocess.Result, error) {
	f, c, d := s.s.Problem().Public()
	switch {
	case c != nil:
		return preprocess.RunCircuit(ctx, c, options)
	case d != nil:
		return preprocess.RunDQBF(ctx, d, options)
	}
	return preprocess.Run(ctx, f, options)
}
