package query

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver"
	"qprep/internal/engine/game"
	"qprep/internal/problem"
	"qprep/internal/verdict"
	"qprep/qcir"
	"qprep/qdimacs"
)

// constrainedSession answers incremental queries for a winning move that also satisfies
// constraints. A constraint is a gate over the variables of the move, and new gates may be added
// between queries.
//
// Adding a gate normally does not restart the solving engines, so they keep what they have learnt.
// The engines start with spare outermost variables that the formula does not use. Each new gate is
// Tseitin-encoded with one spare variable, and the move must satisfy the resulting clauses. When
// the spare variables run out, the engines restart with twice the number that is needed.
type constrainedSession struct {
	solver  *Solver
	assumed assumptionSet
	// graph is the circuit that holds the constraints on a move. Its nodes have the same numbers as
	// in the circuit of the solving engines. The assumed variables and the move's variables come
	// first, and the gates follow.
	graph *circuit.Graph
	// required has the constraints that hold for all further queries.
	required []circuit.Lit
	// spare is the number of extra outermost variables that are reserved for the gates of
	// constraints.
	spare int

	// run is the incremental run of the engines that answers the queries. It is nil before the
	// first query.
	run *driver.Incremental
	// restrictions holds the clauses that a move must satisfy. They encode each gate of `graph`
	// whose node number is less than `defined`. They also assert the constraints in
	// required[:enforced].
	restrictions [][]circuit.Lit
	defined      circuit.Node
	enforced     int
}

// constrainedReply is the answer to a query with constraints.
type constrainedReply struct {
	// Reply is the answer to the query, in which the first player loses if the move violates a
	// constraint. If the first player wins, Reply.Move satisfies the constraints. Any other move
	// that contains the literals of Reply.reason wins the unconstrained formula, but may violate a
	// constraint.
	Reply
	// failed is an unsatisfiable core of the query's constraints: no winning move satisfies these
	// constraints together with the permanent constraints in constrainedSession.required. It is set
	// only if the first player loses.
	failed []circuit.Lit
}

// errLimit is the error that ends a search when the search's context is cancelled or the memory
// limit is reached.
var errLimit = errors.New("a limit was reached")

// errTurnOver is the error that interrupts a search when its current work budget is spent. The
// search can be resumed with a new budget.
var errTurnOver = errors.New("the turn is over")

func (s *Solver) newConstrainedSession(q assumptionSet, spare int) *constrainedSession {
	c := &constrainedSession{solver: s, assumed: q, graph: circuit.NewGraph(), spare: spare}
	for range q.frame.frozen {
		c.graph.Variable(0)
	}
	c.defined = circuit.Node(c.graph.Len())
	return c
}

func (c *constrainedSession) close() {
	if c.run != nil {
		c.run.Close()
		c.run = nil
	}
}

// wireOf converts a circuit.Lit into a wire, which is the same literal as a signed number in DIMACS
// style. Node n becomes ±(n+1).
func wireOf(l circuit.Lit) qdimacs.Lit { return problem.Signed(qdimacs.Var(l.Node())+1, !l.Negative()) }

// literalOf converts a wire (a literal as a signed number in DIMACS style) into a circuit.Lit. It
// is the inverse of wireOf.
func literalOf(wire qdimacs.Lit) circuit.Lit {
	return circuit.Node(wire.Var() - 1).Pos().NotIf(wire < 0)
}

// variableWire translates a literal of the formula into a literal of c.graph, written as a signed
// number (see wireOf). The literal's variable must be assumed or belong to the move. An assumed
// variable is translated into the constant true or false.
func (c *constrainedSession) variableWire(l qdimacs.Lit) qdimacs.Lit {
	if values := c.assumed.values; values.Has(l.Var()) {
		return wireOf(circuit.Constant(values[l.Var()] == l))
	}
	return wireOf(c.assumed.frame.toNodes([]qdimacs.Lit{l})[0])
}

// addGate adds a gate to c.graph, the circuit that holds the constraints on a move. It is a
// problem.GateMaker, so the gate's inputs and the returned literal are signed numbers (see wireOf).
func (c *constrainedSession) addGate(kind qcir.Kind, wires ...qdimacs.Lit) qdimacs.Lit {
	inputs := make([]circuit.Lit, len(wires))
	for i, wire := range wires {
		inputs[i] = literalOf(wire)
	}
	switch kind {
	case qcir.Or:
		return wireOf(c.graph.Or(inputs...))
	case qcir.Ite:
		return wireOf(c.graph.Ite(inputs[0], inputs[1], inputs[2]))
	case qcir.Xor:
		odd := circuit.False
		for _, l := range inputs {
			odd = c.graph.Ite(l, odd.Not(), odd)
		}
		return wireOf(odd)
	default:
		return wireOf(c.graph.And(inputs...))
	}
}

// require adds a constraint for all further queries.
func (c *constrainedSession) require(l circuit.Lit) { c.required = append(c.required, l) }

// ask looks for a winning move that satisfies the given constraints. The work is charged to meter.
// If the meter's budget runs out first, the error is errTurnOver. If the time or memory limit is
// reached first, the error is errLimit.
func (c *constrainedSession) ask(
	ctx context.Context, meter *work.Meter, constraints []circuit.Lit,
) (constrainedReply, error) {
	q := c.assumed
	open, clash := withoutConstants(constraints)
	if clash != nil {
		loss := q.reply(q.frame.flipForMover(qdimacs.False), nil, nil)
		return constrainedReply{Reply: loss, failed: clash}, nil
	}
	if meter.Left() <= 0 {
		return constrainedReply{}, errTurnOver
	}
	if err := c.prepare(ctx); err != nil {
		return constrainedReply{}, err
	}
	posed := game.IncrementalQuery{
		Assumptions:  slices.Concat(q.frame.toNodes(q.assumptions), open),
		Restrictions: c.restrictions,
	}
	c.run.Meter = meter
	outcome, err := c.run.Ask(ctx, posed, false, c.rival(open))
	switch {
	case err != nil:
		return constrainedReply{}, err
	case outcome.Truth != qdimacs.Unknown:
		return c.replyOf(outcome, open)
	case ctx.Err() != nil || c.run.Exhausted() || meter.Left() > 0:
		return constrainedReply{}, errLimit
	}
	return constrainedReply{}, errTurnOver
}

// withoutConstants simplifies a conjunction of literals. It drops duplicates and the constant True,
// and returns the remaining literals in `open`, in their original order. If the conjunction is
// contradictory, it returns the cause in `clash`: either the constant False or a pair of
// complementary literals.
func withoutConstants(lits []circuit.Lit) (open, clash []circuit.Lit) {
	seen := map[circuit.Lit]bool{circuit.True: true}
	for _, l := range lits {
		switch {
		case l == circuit.False:
			return nil, []circuit.Lit{l}
		case seen[l.Not()]:
			return nil, []circuit.Lit{l.Not(), l}
		case !seen[l]:
			seen[l] = true
			open = append(open, l)
		}
	}
	return open, nil
}

// prepare gets the solving engines ready for a query. It adds clauses to c.restrictions for the
// gates and the permanent constraints that are new since the last query. Each gate needs one unused
// outermost variable in the engines' circuit. If there are too few such variables, or the engines
// have not started yet, prepare starts the engines anew.
func (c *constrainedSession) prepare(ctx context.Context) error {
	for ; int(c.defined) < c.graph.Len(); c.defined++ {
		// The gate's inputs are cloned, because circuit.Define overwrites the slice that it is
		// given.
		inputs := slices.Clone(c.graph.Inputs(c.defined))
		circuit.Define(c.defined.Pos(), inputs, circuit.Both, c.restrict)
	}
	for ; c.enforced < len(c.required); c.enforced++ {
		switch l := c.required[c.enforced]; l {
		case circuit.True:
		case circuit.False:
			c.restrict()
		default:
			c.restrict(l)
		}
	}
	fr := c.assumed.frame
	if gates := c.graph.Len() - 1 - len(fr.frozen); gates > c.spare {
		c.close()
		c.spare = 2 * gates
	}
	if c.run != nil {
		return nil
	}
	s := c.solver
	s.sessions.makeRoom(s.options)
	fr.spare = c.spare
	p := fr.withFrozenFirst(s.sessionProblem(c.assumed))
	run, err := driver.NewIncremental(ctx, p, fr, s.options)
	if errors.Is(err, circuit.ErrUnfinished) {
		return errLimit
	}
	c.run = run
	return err
}

func (c *constrainedSession) restrict(clause ...circuit.Lit) {
	c.restrictions = append(c.restrictions, slices.Clone(clause))
}

// replyOf converts an engine's outcome into a constrainedReply. The caller passes in the
// constraints that the query assumed.
func (c *constrainedSession) replyOf(
	outcome game.Outcome, constraints []circuit.Lit,
) (constrainedReply, error) {
	q := c.assumed
	truth := q.frame.flipForMover(outcome.Truth)
	reason := q.frame.fromNodes(outcome.Reason)
	if outcome.Truth == qdimacs.True {
		if outcome.Play == nil {
			return constrainedReply{}, fmt.Errorf("internal error: %w", verdict.ErrNoMove)
		}
		return constrainedReply{Reply: q.reply(truth, q.frame.moveIn(outcome.Play), reason)}, nil
	}
	reply := constrainedReply{Reply: q.reply(truth, nil, reason)}
	core := slices.Sorted(slices.Values(outcome.Reason))
	for _, l := range constraints {
		if _, inCore := slices.BinarySearch(core, l); inCore {
			reply.failed = append(reply.failed, l)
		}
	}
	return reply, nil
}

// rival returns an alternative way to answer the query, which competes with the incremental
// engines. It makes the constraints part of the formula, and solves that formula from scratch.
func (c *constrainedSession) rival(constraints []circuit.Lit) driver.Rival {
	return func(solve game.Subsolver) (game.Outcome, error) {
		p := c.problemWith(slices.Concat(c.required, constraints))
		outcome, err := c.assumed.solveFromScratch(p, solve)
		if outcome.Truth == qdimacs.False {
			outcome.Reason = append(outcome.Reason, constraints...)
		}
		return outcome, err
	}
}

// problemWith returns the solver's formula, modified so that the player who moves first loses if
// the move violates one of the constraints.
func (c *constrainedSession) problemWith(constraints []circuit.Lit) *problem.Problem {
	q := c.assumed
	p := c.solver.Problem(q.assumedGates...)
	if len(constraints) == 0 {
		return p
	}
	return p.Extended(func(gate problem.GateMaker, _ *problem.Fresh, output qdimacs.Lit) qdimacs.Lit {
		numbers := make([]qdimacs.Lit, c.graph.Len())
		numbers[circuit.False.Node()] = gate(qcir.Or)
		for i, v := range q.frame.frozen {
			numbers[i+1] = qdimacs.Lit(v)
		}
		conjoin := func(lits []circuit.Lit) qdimacs.Lit {
			inputs := make([]qdimacs.Lit, len(lits))
			for i, l := range lits {
				inputs[i] = numbers[l.Node()]
				if l.Negative() {
					inputs[i] = -inputs[i]
				}
			}
			return gate(qcir.And, inputs...)
		}
		for n := range c.graph.Nodes() {
			if c.graph.IsGate(n) {
				numbers[n] = conjoin(c.graph.Inputs(n))
			}
		}
		if q.frame.mover == qdimacs.ForAll {
			return gate(qcir.Or, output, -conjoin(constraints))
		}
		return gate(qcir.And, output, conjoin(constraints))
	})
}
