package query

import (
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"

	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Solver is an incremental solver for a formula that can grow between queries. It caches the state
// of the solving engines, and reuses that state while it is valid for the formula. A method that
// fails changes nothing. Only one goroutine at a time may use a Solver. Another goroutine can
// interrupt a query by cancelling the query's context.
type Solver struct {
	options driver.Options
	// given is the formula that the solver started with.
	given *problem.Problem
	// givenBlocks is the prefix of the formula that the solver started with.
	givenBlocks []qdimacs.Block
	// inner is the set of the gates and the gate-bound variables of the circuit that the solver
	// started with. A gate-bound variable is a variable that a quantifier gate binds.
	inner map[qdimacs.Var]bool
	// blocks is the prefix. Block 0 has the free variables. Blocks may be empty.
	blocks []qdimacs.Block
	// blockOf maps each variable of the prefix to the index of its block.
	blockOf map[qdimacs.Var]int
	// added lists the variables of all blocks in the order in which they were added.
	added []qdimacs.Var
	// depends maps existentials to their dependency sets. See problem.Problem.Depends for the
	// conventions.
	depends map[qdimacs.Var][]qdimacs.Var
	// declared caches the result of Declared.
	declared *problem.Problem
	// clauses holds the clauses that were added to the solver. A requirement (a literal that must
	// be true) is stored as a unit clause. The clauses may contain literals of added gates.
	clauses [][]qdimacs.Lit
	model
	words words
	// undeclared has the variables that appeared in a clause without being in any block, since the
	// last call of Undeclared.
	undeclared []qdimacs.Var
	// scopes has an entry for each Push that has not been popped.
	scopes []scope
	// version is a counter that is incremented at every change of the formula.
	version int

	sessions *sessions
}

// scope records how many variables, clauses and other items the solver had at a Push, so that Pop
// can remove the later items.
type scope struct {
	blocks       int
	variables    int
	clauses      int
	dqbf         bool
	gates        int
	words        int
	leaves       int
	requirements int
}

// NewSolver returns a solver that starts with a problem.
func NewSolver(p *problem.Problem, options driver.Options) (*Solver, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if options.Certify || options.CAP != nil || options.Proof != nil || options.Assume != nil {
		return nil, errors.New(
			"a Solver writes no certificate or proof, and takes assumptions with each query")
	}
	// The memory account is created once here, so that all runs of the engines that this solver
	// starts count against the same memory limit.
	options.Account = options.WithDefaults().Account
	s := &Solver{
		options:     options,
		given:       p,
		blocks:      []qdimacs.Block{{Quantifier: qdimacs.Exists}},
		blockOf:     map[qdimacs.Var]int{},
		model:       newModel(p),
		words:       newWords(),
		givenBlocks: p.Blocks(),
		sessions:    &sessions{},
	}
	for _, b := range s.givenBlocks {
		if err := s.AddBlock(b.Quantifier, b.Vars...); err != nil {
			return nil, err
		}
	}
	s.depends = maps.Clone(p.Depends)
	s.inner = map[qdimacs.Var]bool{}
	for _, g := range p.Gates {
		s.inner[g.Output] = true
		for _, v := range g.Bound {
			s.inner[v] = true
		}
	}
	runtime.AddCleanup(s, (*sessions).close, s.sessions)
	return s, nil
}

// Atomically calls `changes`, which modifies the solver. If `changes` returns an error, everything
// that it added to the solver is removed again.
func (s *Solver) Atomically(changes func() error) error {
	before := s.scope()
	version := s.version
	err := changes()
	if err != nil {
		s.backTo(before)
		s.version = version
	}
	return err
}

// AddBlock appends a new innermost quantifier block to the prefix.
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

// AddDependent adds an existential that depends on only some of the universals so far. That makes
// the formula a DQBF.
func (s *Solver) AddDependent(v qdimacs.Var, on ...qdimacs.Var) error {
	for _, u := range on {
		if !s.Has(u) || s.Quantifier(u) != qdimacs.ForAll {
			return fmt.Errorf("there is a dependency on %s, which is not a universal variable", s.Name(u))
		}
	}
	var err error
	if last := len(s.blocks) - 1; last > 0 && s.blocks[last].Quantifier == qdimacs.Exists {
		err = s.AddVariables(last, v)
	} else {
		err = s.AddBlock(qdimacs.Exists, v)
	}
	if err != nil {
		return err
	}
	if s.depends == nil {
		s.depends = map[qdimacs.Var][]qdimacs.Var{}
	}
	s.depends[v] = slices.Compact(slices.Sorted(slices.Values(on)))
	return nil
}

// Declared returns a problem with only the prefix and the dependency sets. No block is empty, and
// adjacent blocks have different quantifiers. The caller must not change the problem.
func (s *Solver) Declared() *problem.Problem {
	if s.declared == nil {
		s.declared = (&problem.Problem{Depends: s.dependencySets(), Names: s.names}).WithPrefix(s.blocks)
		s.declared.Prefix = s.declared.Blocks()
	}
	return s.declared
}

// dependencySets returns the dependency sets for the current prefix. An existential without an
// explicit set depends on all universals before it. But an existential of the solver's initial DQBF
// must not depend on a universal that was later added to an earlier block. In that case,
// dependencySets gives the existential an explicit set with its original dependencies.
func (s *Solver) dependencySets() map[qdimacs.Var][]qdimacs.Var {
	if !s.given.IsDQBF() {
		return s.depends
	}
	sets := maps.Clone(s.depends)
	var givenUniversals []qdimacs.Var
	hasNewUniversal := false
	for i, b := range s.givenBlocks {
		if b.Quantifier == qdimacs.ForAll {
			givenUniversals = append(givenUniversals, b.Vars...)
			hasNewUniversal = hasNewUniversal || len(s.blocks[i+1].Vars) > len(b.Vars)
			continue
		}
		for _, v := range b.Vars {
			if _, isSpeltOut := sets[v]; hasNewUniversal && !isSpeltOut {
				sets[v] = slices.Clip(givenUniversals)
			}
		}
	}
	return sets
}

// Empty reports whether the solver is still blank: it has no formula, and no Push is open.
func (s *Solver) Empty() bool {
	isUnchanged := s.version == 0 && len(s.scopes) == 0 && len(s.words.numbered) == 0
	return isUnchanged && s.given.Header().Clauses == 0
}

// Quantifier returns the quantifier of the variable v, which must be in the prefix.
func (s *Solver) Quantifier(v qdimacs.Var) qdimacs.Quantifier {
	return s.blocks[s.blockOf[v]].Quantifier
}

// Close frees the memory of the cached simplified formulas and solving engines at once, without
// waiting for the garbage collector. The solver stays usable.
func (s *Solver) Close() {
	s.sessions.close()
	runtime.KeepAlive(s)
}

// AddVariables adds new variables to a block. Block 0 has the free variables. The blocks of the
// solver's initial formula follow from 1 on, and then the blocks from AddBlock. The existentials of
// an initial DQBF keep their dependency sets.
func (s *Solver) AddVariables(block int, vars ...qdimacs.Var) error {
	if block < 0 || block >= len(s.blocks) {
		return fmt.Errorf("there is no block %d", block)
	}
	sorted := slices.Sorted(slices.Values(vars))
	for i, v := range sorted {
		if v <= 0 {
			return fmt.Errorf("%d is no variable; they count from 1", v)
		}
		repeated := i > 0 && sorted[i-1] == v
		if repeated || s.Has(v) || s.inner[v] || s.wasGate(v) {
			return fmt.Errorf("the number %d is in use already", v)
		}
	}
	for _, v := range vars {
		s.blockOf[v] = block
		s.largest = max(s.largest, v)
	}
	s.blocks[block].Vars = append(s.blocks[block].Vars, vars...)
	s.added = append(s.added, vars...)
	s.declared = nil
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
		if !s.Has(l.Var()) && !s.wasGate(l.Var()) {
			free = append(free, l.Var())
		}
	}
	slices.Sort(free)
	if len(free) > 0 {
		free = slices.Compact(free)
		if err := s.AddVariables(0, free...); err != nil {
			return err
		}
		s.undeclared = append(s.undeclared, free...)
	}
	s.clauses = append(s.clauses, slices.Clone(lits))
	s.version++
	return nil
}

// Push records the current state of the formula, so that the matching Pop can restore it.
func (s *Solver) Push() { s.scopes = append(s.scopes, s.scope()) }

func (s *Solver) scope() scope {
	return scope{
		blocks:       len(s.blocks),
		variables:    len(s.added),
		clauses:      len(s.clauses),
		dqbf:         s.depends != nil,
		gates:        len(s.gates),
		words:        len(s.words.numbered),
		leaves:       len(s.words.leaves),
		requirements: len(s.requirementNames),
	}
}

// Pop takes back the clauses, variables and blocks that were added since the matching Push.
func (s *Solver) Pop() error {
	if len(s.scopes) == 0 {
		return errors.New("pop without a push")
	}
	s.backTo(s.scopes[len(s.scopes)-1])
	s.scopes = s.scopes[:len(s.scopes)-1]
	return nil
}

// backTo restores the solver to the state that is recorded in `closed`. It removes all blocks,
// variables, gates, words and clauses that were added since then.
func (s *Solver) backTo(closed scope) {
	for _, v := range s.added[closed.variables:] {
		// Variables are always appended to their blocks, so the variables to remove are at the ends
		// of the blocks.
		block := &s.blocks[s.blockOf[v]]
		block.Vars = block.Vars[:len(block.Vars)-1]
		delete(s.blockOf, v)
		delete(s.depends, v)
		delete(s.numbers, s.names[v])
		delete(s.names, v)
	}
	s.added = s.added[:closed.variables]
	s.words.backTo(closed, s.gates[closed.gates:])
	s.gates = s.gates[:closed.gates]
	for _, name := range s.requirementNames[closed.requirements:] {
		delete(s.requirements, name)
	}
	s.requirementNames = s.requirementNames[:closed.requirements]
	if !closed.dqbf {
		s.depends = nil
	}
	s.blocks = s.blocks[:closed.blocks]
	s.clauses = s.clauses[:closed.clauses]
	s.declared = nil
	s.sessions.truncate(closed.clauses)
	s.version++
}

// CheckLiteral returns nil if AddClause would accept the literal l. Otherwise it returns the error
// that AddClause would return.
func (s *Solver) CheckLiteral(l qdimacs.Lit) error {
	v := l.Var()
	insideGivenCircuit := s.inner[v] && !s.Has(v)
	poppedGate := s.wasGate(v) && s.gateAt(v) < 0
	if v <= 0 || insideGivenCircuit || poppedGate {
		return fmt.Errorf("%d is no literal of a variable, or of a gate that was added and not popped", l)
	}
	return nil
}

// Undeclared returns the variables that clauses have used without a declaration since Undeclared
// was last called. Such variables are free. If all variables of the solver are free, the formula is
// a plain SAT problem that needs no declarations, and Undeclared returns nil.
func (s *Solver) Undeclared() (vars []qdimacs.Var) {
	if len(s.blockOf) == len(s.blocks[0].Vars) {
		return nil
	}
	for _, v := range s.undeclared {
		if s.Has(v) && s.blockOf[v] == 0 {
			vars = append(vars, v)
		}
	}
	s.undeclared = nil
	return vars
}

// Has reports whether the variable v is in the quantifier prefix.
func (s *Solver) Has(v qdimacs.Var) bool {
	_, known := s.blockOf[v]
	return known
}
