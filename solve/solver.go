package solve

import (
	"context"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Solver answers many queries on a formula that may grow between them. It keeps its simplification
// and what its engines have learnt for as long as they stay valid. A call that fails changes nothing.
// A solver is for one goroutine at a time. Another goroutine can interrupt it by ending the context.
type Solver struct{ s *query.Solver }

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
}

func replyOf(r query.Reply) Reply {
	return Reply{Truth: r.Truth, First: r.First, Move: r.Move, Core: r.Core}
}

// NewSolver returns a solver that starts with f, or with the empty formula if f is nil. The caller
// must not change f afterwards. The options Certify, CAP, Preprocess.Proof and Preprocess.Assume
// must not be set.
func NewSolver(f *qdimacs.Formula, options Options) (*Solver, error) {
	if f == nil {
		f = &qdimacs.Formula{}
	}
	return newSolver(problem.OfClauses(f), options)
}

// NewCircuitSolver is NewSolver for a circuit. Added clauses are conjoined with its output.
func NewCircuitSolver(c *qcir.Circuit, options Options) (*Solver, error) {
	return newSolver(problem.OfCircuit(c), options)
}

// NewDQBFSolver is like NewSolver, but for a DQBF. The outermost block of a DQBF is taken to be the
// existentials with an empty dependency set.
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

// Close frees the memory of the cached simplified formulas and solving engines at once, without
// waiting for the garbage collector. The solver stays usable.
func (s *Solver) Close() { s.s.Close() }

// AddBlock appends a new innermost quantifier block to the prefix.
func (s *Solver) AddBlock(q qdimacs.Quantifier, vars ...qdimacs.Var) error {
	return s.s.AddBlock(q, vars...)
}

// AddVariables adds new variables to a block. Block 0 has the free variables. The blocks of the
// initial formula follow from 1 on, and then the blocks from AddBlock. The existentials of an
// initial DQBF keep their dependency sets.
func (s *Solver) AddVariables(block int, vars ...qdimacs.Var) error {
	return s.s.AddVariables(block, vars...)
}

// AddClause adds a clause. A variable that is in no block becomes free: existential and outermost.
func (s *Solver) AddClause(lits ...qdimacs.Lit) error { return s.s.AddClause(lits...) }

// Push records the current state of the formula, so that the matching Pop can restore it.
func (s *Solver) Push() { s.s.Push() }

// Pop takes back all that was added since the matching Push.
func (s *Solver) Pop() error { return s.s.Pop() }

// Prefix returns the quantifier blocks, outermost first. No block is empty, and adjacent blocks
// have different quantifiers. The caller must not change the blocks.
func (s *Solver) Prefix() []qdimacs.Block { return s.s.Declared().Prefix }

// Empty reports whether the solver is still blank: it has no formula, and no Push is open.
func (s *Solver) Empty() bool { return s.s.Empty() }

// CheckLiteral returns nil if AddClause would accept the literal l. Otherwise it returns the error
// that AddClause would return.
func (s *Solver) CheckLiteral(l qdimacs.Lit) error { return s.s.CheckLiteral(l) }

// Has reports whether the variable v is in the quantifier prefix.
func (s *Solver) Has(v qdimacs.Var) bool { return s.s.Has(v) }

// Solve decides the formula with the assumed variables, of any block, replaced by their values. If
// ctx ends or the memory limit is reached first, the truth value is Unknown and there is no error.
func (s *Solver) Solve(ctx context.Context, assumptions ...qdimacs.Lit) (Reply, error) {
	reply, err := s.s.Solve(ctx, assumptions...)
	return replyOf(reply), err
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
