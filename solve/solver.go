package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"qprep/internal/base/logic"
	"qprep/internal/core/plain"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
	"runtime"
	"slices"
)

// Solver answers many questions on a formula that may grow between them. It simplifies once, and keeps
// that and what the engines have learnt for as long as they stay valid. It is for one goroutine at a time;
// another can interrupt it by ending the context.
type Solver struct {
	options Options
	given   plain.Formula
	// inner has the numbers that a circuit uses outside its prefix.
	inner map[qdimacs.Var]bool

	// blocks starts with that of the free variables; blockOf has each variable's place in it.
	blocks  []qdimacs.Block
	blockOf map[qdimacs.Var]int
	// prefix caches Prefix.
	prefix  []qdimacs.Block
	clauses [][]qdimacs.Lit
	scopes  []scope
	// version grows with every change.
	version int

	sessions *sessions
}

// scope is what Pop goes back to: the sizes of the blocks, and the number of added clauses.
type scope struct {
	sizes   []int
	clauses int
}

// NewSolver returns a solver that starts with f, or with the empty formula if that is nil. The caller must
// not change f afterwards. Certify, CAP, and the Proof and Assume of Preprocess must not be set.
func NewSolver(f *qdimacs.Formula, options Options) (*Solver, error) {
	f = cmp.Or(f, &qdimacs.Formula{})
	if err := f.Validate(); err != nil {
		return nil, err
	}
	return newSolver(plain.Formula{Clauses: f}, options)
}

// NewCircuitSolver is NewSolver for a circuit. Added clauses are conjoined with its output.
func NewCircuitSolver(c *qcir.Circuit, options Options) (*Solver, error) {
	return newSolver(plain.Formula{Circuit: c}, options)
}

// NewDQBFSolver is NewSolver for a DQBF. Its first block is that of the existentials that depend on nothing, and
// only free variables can be added.
func NewDQBFSolver(d *qdimacs.DQBF, options Options) (*Solver, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	return newSolver(plain.OfDQBF(d), options)
}

func newSolver(f plain.Formula, options Options) (*Solver, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if options.Certify || options.CAP != nil || options.Preprocess.Proof != nil || options.Preprocess.Assume != nil {
		return nil, errors.New("a Solver writes no certificate or proof, and takes assumptions with each question")
	}
	s := &Solver{options: options.withDefaults(), given: f, blocks: []qdimacs.Block{{Quantifier: qdimacs.Exists}}, blockOf: map[qdimacs.Var]int{}, sessions: &sessions{}}
	for _, b := range f.Blocks() {
		if err := s.AddBlock(b.Quantifier, b.Vars...); err != nil {
			return nil, err
		}
	}
	s.inner = f.Inner()
	runtime.AddCleanup(s, (*sessions).close, s.sessions)
	return s, nil
}

// Close frees the memory of the simplification and the engines now, and not once the solver is garbage.
// The solver stays usable.
func (s *Solver) Close() {
	s.sessions.close()
	runtime.KeepAlive(s)
}

// AddBlock adds a block inside all others.
func (s *Solver) AddBlock(q qdimacs.Quantifier, vars ...qdimacs.Var) error {
	if q != qdimacs.Exists && q != qdimacs.ForAll {
		return fmt.Errorf("unknown quantifier %q", q)
	}
	s.blocks = append(s.blocks, qdimacs.Block{Quantifier: q})
	err := s.AddVariables(len(s.blocks)-1, vars...)
	if err != nil {
		s.blocks = s.blocks[:len(s.blocks)-1]
	}
	return err
}

// AddVariables adds new variables to a block. The blocks count from 1, those of the first formula and then
// those of AddBlock. Block 0 is that of the free variables.
func (s *Solver) AddVariables(block int, vars ...qdimacs.Var) error {
	if block < 0 || block >= len(s.blocks) {
		return fmt.Errorf("there is no block %d", block)
	}
	if s.given.DQBF != nil && s.inner != nil && block > 0 {
		return errors.New("only free variables can be added to a DQBF")
	}
	sorted := slices.Sorted(slices.Values(vars))
	for i, v := range sorted {
		if _, known := s.blockOf[v]; v <= 0 {
			return fmt.Errorf("%d is no variable; they count from 1", v)
		} else if known || s.inner[v] || i > 0 && sorted[i-1] == v {
			return fmt.Errorf("the number %d is in use already", v)
		}
	}
	for _, v := range vars {
		s.blockOf[v] = block
	}
	s.blocks[block].Vars, s.prefix = append(s.blocks[block].Vars, vars...), nil
	s.version++
	return nil
}

// AddClause adds a clause. A variable that is in no block becomes free: existential and outermost.
func (s *Solver) AddClause(lits ...qdimacs.Lit) error {
	var free []qdimacs.Var
	for _, l := range lits {
		if err := s.CheckLiteral(l); err != nil {
			return err
		}
		if !s.Has(l.Var()) {
			free = append(free, l.Var())
		}
	}
	if slices.Sort(free); len(free) > 0 {
		if err := s.AddVariables(0, slices.Compact(free)...); err != nil {
			return err
		}
	}
	s.clauses = append(s.clauses, slices.Clone(lits))
	s.version++
	return nil
}

// Push opens a scope.
func (s *Solver) Push() {
	opened := scope{clauses: len(s.clauses)}
	for _, b := range s.blocks {
		opened.sizes = append(opened.sizes, len(b.Vars))
	}
	s.scopes = append(s.scopes, opened)
}

// Pop takes back the clauses, variables and blocks that were added since the matching Push.
func (s *Solver) Pop() error {
	if len(s.scopes) == 0 {
		return errors.New("pop without a push")
	}
	closed := s.scopes[len(s.scopes)-1]
	for i, size := range logic.Extend(slices.Clip(closed.sizes), len(s.blocks)) {
		for _, v := range s.blocks[i].Vars[size:] {
			delete(s.blockOf, v)
		}
		s.blocks[i].Vars = s.blocks[i].Vars[:size]
	}
	s.scopes, s.blocks, s.clauses, s.prefix = s.scopes[:len(s.scopes)-1], s.blocks[:len(closed.sizes)], s.clauses[:closed.clauses], nil
	s.sessions.drop(func(se *session) bool { return se.base > closed.clauses })
	for _, se := range s.sessions.list {
		if se.taken > closed.clauses {
			se.retract()
		}
	}
	s.version++
	return nil
}

// Prefix returns the blocks, none empty and no two neighbours alike. The caller must not change them.
func (s *Solver) Prefix() []qdimacs.Block {
	if s.prefix == nil {
		s.prefix = (&qdimacs.Formula{Prefix: s.blocks}).Blocks()
	}
	return s.prefix
}

// Empty reports whether the solver has no formula and no scope yet.
func (s *Solver) Empty() bool {
	return s.version == 0 && len(s.scopes) == 0 && s.given.Header().Clauses == 0
}

// CheckLiteral reports why AddClause would refuse a literal.
func (s *Solver) CheckLiteral(l qdimacs.Lit) error {
	if v := l.Var(); v <= 0 || s.inner[v] && !s.Has(v) {
		return fmt.Errorf("%d is no literal of a variable", l)
	}
	return nil
}

// Has reports whether the prefix has a variable.
func (s *Solver) Has(v qdimacs.Var) bool {
	_, known := s.blockOf[v]
	return known
}

func (s *Solver) formula() plain.Formula { return s.given.WithPrefix(s.Prefix()).And(s.clauses) }

// Simplify runs the preprocessor on the formula as it is now.
func (s *Solver) Simplify(ctx context.Context, options preprocess.Options) (*preprocess.Result, error) {
	f := s.formula()
	if f.Circuit != nil {
		return preprocess.RunCircuit(ctx, f.Circuit, options)
	}
	if f.DQBF != nil {
		return preprocess.RunDQBF(ctx, f.DQBF, options)
	}
	return preprocess.Run(ctx, f.Clauses, options)
}
