package query

// This file implements quantifier elimination. Two methods run alternately, and their work budgets
// double in each round. The first method, cofactoring, works from the innermost block outward, and
// suits a large outermost block. The second method enumerates the winning moves with one solver
// query for each cube, and suits a small outermost block followed by many alternations.

import (
	"context"
	"errors"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/cofactor"
	"qprep/internal/problem"
	"qprep/internal/word/smtlib"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Elimination is the result of quantifier elimination: a quantifier-free circuit over the formula's
// remaining variables.
type Elimination struct {
	// Circuit has one existential block, which lists the free variables in ascending order. Its gates
	// are "and" and "or".
	*qcir.Circuit
	// Listed is true if the circuit was built by enumerating the winning moves, and false if it was
	// built by cofactoring.
	Listed bool
	// constants lists the constants of the formula's SMT-LIB script, if it has one.
	constants []smtlib.Constant
}

// Eliminate performs quantifier elimination. It returns a quantifier-free circuit over the
// outermost block that is not fully assigned by assumptions. The circuit is true for exactly the
// assignments under which the rest of the formula is true.
//
// If `project` is not nil, only the variables in `project` are kept, and the block's other
// variables are eliminated under the block's quantifier. If `project` is nil and the solver started
// with a circuit that has free variables, only the free variables are kept.
//
// The result is nil if ctx ends or the memory limit is reached first.
func (s *Solver) Eliminate(
	ctx context.Context, assumptions []qdimacs.Lit, project []qdimacs.Var,
) (*Elimination, error) {
	if project == nil {
		project = s.freeVariables(assumptions)
	}
	moves, err := s.Moves(assumptions, project)
	if err != nil {
		return nil, InvalidError{err}
	}
	p := s.Problem(moves.assumed.assumedGates...)
	byCofactors, err := s.startCofactoring(ctx, p, moves)
	if err != nil {
		return nil, err
	}
	defer byCofactors.memory.Set(0)
	byListing := newListing(ctx, moves)
	defer byListing.memory.Set(0)

	result := &Elimination{}
	if script := s.given.Script; script != nil {
		result.constants = script.Constants()
	}
	divisor := work.Ticks(1)
	if len(moves.vars) <= tuning.FewListedVariables {
		divisor = tuning.CofactorTurnDivisor
	}
	turn := work.Ticks(tuning.FirstEliminationTicks)
	for ; ctx.Err() == nil && (!byCofactors.failed || !byListing.failed); turn = min(2*turn, work.Unlimited) {
		if c, finished := byCofactors.run(turn / divisor); finished {
			result.Circuit = freeCircuit(c, moves.vars, p)
			return result, nil
		}
		c, finished, err := byListing.run(ctx, turn)
		if err != nil {
			return nil, err
		}
		if finished {
			result.Circuit = freeCircuit(c, moves.vars, p)
			result.Listed = true
			return result, nil
		}
	}
	return nil, nil
}

// freeVariables returns the free variables that are not assumed. It returns nil if there are none,
// or if the solver's initial formula declares no free variables.
func (s *Solver) freeVariables(assumptions []qdimacs.Lit) (free []qdimacs.Var) {
	if s.given.Free == nil {
		return nil
	}
	isAssumed := map[qdimacs.Var]bool{}
	for _, l := range assumptions {
		isAssumed[l.Var()] = true
	}
	for _, v := range slices.Concat(s.given.Free, s.blocks[0].Vars) {
		if !isAssumed[v] {
			free = append(free, v)
		}
	}
	return free
}

// cofactoring holds the state of a quantifier elimination that uses cofactoring (package cofactor).
type cofactoring struct {
	elimination *cofactor.Elimination
	meter       *work.Meter
	memory      work.Allotment
	// failed is true if cofactoring does not apply to the formula, or has run out of memory.
	failed bool
}

// startCofactoring prepares quantifier elimination by cofactoring. It substitutes the assumptions
// m.assumed into p, and simplifies the result. Simplification keeps m.vars, which are the variables
// that will remain after the elimination.
func (s *Solver) startCofactoring(ctx context.Context, p *problem.Problem, m *Moves) (*cofactoring, error) {
	method := &cofactoring{meter: work.NewMeter(ctx), memory: s.options.Account.Open(), failed: true}
	if !s.options.Chooses(driver.CofactorTechnique) {
		return method, nil
	}
	p, err := p.Assume(m.assumed.assumptions)
	if err != nil {
		return nil, err
	}
	simplified, err := driver.Simplify(ctx, withOnlyFirst(p, m.vars), keepingOuter(s.options))
	if errors.Is(err, circuit.ErrUnfinished) {
		return method, nil
	}
	if err != nil {
		return nil, err
	}
	// Cofactoring eliminates the blocks of a linear prefix from the inside out. A DQBF has no
	// linear prefix, so cofactoring does not apply.
	if len(simplified.Problem.Depends) > 0 {
		return method, nil
	}
	c, _, err := circuit.Load(simplified.Problem, circuit.LoadOptions{})
	if err != nil {
		return nil, err
	}
	free := outermostNodes(c, m.vars)
	method.elimination = cofactor.NewElimination(c.Circuit, free, method.meter)
	method.elimination.SkipsGuessing = !s.options.Chooses("guess")
	method.failed = false
	return method, nil
}

// withOnlyFirst returns the problem with the variables in vars moved into a new outermost
// existential block. A dummy universal variable is placed after that block, so that the block does
// not merge with the next existential block.
func withOnlyFirst(p *problem.Problem, vars []qdimacs.Var) *problem.Problem {
	fresh := p.Numbers()
	first := frame{frozen: vars}
	separator := []qdimacs.Block{{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{fresh.Next()}}}
	return first.withFrozenFirst(p.WithPrefix(slices.Concat(separator, p.Blocks())))
}

// keepingOuter returns options under which simplification yields a circuit with the same winning
// moves as its input.
func keepingOuter(given driver.Options) driver.Options {
	options := given.WithDefaults()
	options.KeepOuter = true
	options.ToCircuit = true
	options.ToQBF = false
	options.Map = false
	options.Renumber = false
	// Simplification prepares the formula for quantifier elimination by cofactoring. It skips
	// universal expansion ("expand"), because cofactoring expands the universals anyway. It also
	// skips the techniques that run solving engines, because they only find the formula's truth
	// value, which does not help to eliminate quantifiers.
	options.Skip = slices.Concat(given.Skip, []schedule.Technique{"expand"}, driver.EngineTechniques())
	if given.NoPreprocess {
		options.Only = []schedule.Technique{}
	}
	if given.Effort == schedule.Unlimited {
		options.Effort = schedule.Thorough
	}
	return options
}

// outermostNodes returns the circuit node of each variable in vars, which must be sorted in
// ascending order. If a variable is not in the circuit's outermost block, a new node is added for
// it.
func outermostNodes(c circuit.Numbered, vars []qdimacs.Var) []circuit.Node {
	nodes := make([]circuit.Node, len(vars))
	for n := range c.Nodes() {
		if at, found := slices.BinarySearch(vars, c.Number(n)); found && c.Level(n.Pos()) == 0 {
			nodes[at] = n
		}
	}
	for i, n := range nodes {
		if n == 0 {
			nodes[i] = c.Variable(0).Node()
		}
	}
	return nodes
}

// run continues quantifier elimination by cofactoring, with a work budget of `turn` ticks. If the
// elimination finishes, run returns the quantifier-free circuit. In that circuit, node i+1 stands
// for free variable i, counted from 0.
func (m *cofactoring) run(turn work.Ticks) (c circuit.Circuit, finished bool) {
	if m.failed {
		return c, false
	}
	m.meter.Allow(turn)
	switch m.elimination.Run(&m.memory) {
	case cofactor.Finished:
		m.meter.Allow(max(turn, tuning.FirstEliminationTicks))
		return m.elimination.Result(), true
	case cofactor.OutOfMemory:
		m.failed = true
		m.elimination = nil
		m.memory.Set(0)
	case cofactor.Unfinished:
	}
	return c, false
}

// freeCircuit converts c, the result of quantifier elimination on p, into a QCIR circuit with the
// free variables `vars`. Node i+1 of c stands for vars[i].
func freeCircuit(c circuit.Circuit, vars []qdimacs.Var, p *problem.Problem) *qcir.Circuit {
	fresh := p.Numbers()
	out := &qcir.Circuit{}
	if c.Output.Node() == 0 {
		// A conjunction without inputs is true, and a disjunction without inputs is false.
		constant := qcir.Gate{Output: fresh.Next(), Kind: qcir.Or}
		if c.Output == circuit.True {
			constant.Kind = qcir.And
		}
		out.Gates = []qcir.Gate{constant}
		out.Output = qdimacs.Lit(constant.Output)
	} else {
		numbered := circuit.Numbered{Circuit: c, Numbers: slices.Concat([]qdimacs.Var{0}, vars)}
		out, _ = numbered.QCIR(false, fresh.Next)
	}
	out.Prefix = []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: slices.Clone(vars)}}
	out.FirstIsFree = true
	out.Names = map[qdimacs.Var]string{}
	for _, v := range vars {
		if name, named := p.Names[v]; named {
			out.Names[v] = name
		}
	}
	return out
}

// AddElimination adds the gates of the quantifier-free circuit e to the solver, and returns the
// literal of the circuit's output. The circuit's variables must still be in the solver's prefix.
func (s *Solver) AddElimination(e *Elimination) (output qdimacs.Lit, err error) {
	added := map[qdimacs.Lit]qdimacs.Lit{}
	translate := func(l qdimacs.Lit) qdimacs.Lit {
		if gate, isGate := added[l]; isGate {
			return gate
		}
		return l
	}
	err = s.Atomically(func() error {
		for _, g := range e.Gates {
			inputs := make([]qdimacs.Lit, len(g.Inputs))
			for i, l := range g.Inputs {
				inputs[i] = translate(l)
			}
			gate, err := s.AddGate(g.Kind, inputs...)
			if err != nil {
				return err
			}
			added[qdimacs.Lit(g.Output)] = gate
			added[-qdimacs.Lit(g.Output)] = -gate
		}
		return nil
	})
	return translate(e.Output), err
}
