// Package instantiation decides a DQBF, or a QBF, by instantiating it with counterexamples.
//
// Idea. An existential variable gets one instance (a propositional copy) for each assignment of
// its dependency set that has come up. One SAT solver holds the circuit under all universal
// assignments seen so far. If that solver has no model, the formula is false. Otherwise decision
// trees extend the model to complete Skolem functions, and a second SAT solver looks for a
// universal assignment that defeats them. If there is none, the formula is true.
//
// Example. For ∀u ∃y(u). y ↔ u, the first guess is y = false, and u = true defeats it. The
// instance y¹ must then be true, so the next guess is y = true, and u = false defeats it. The tree
// that fits both y¹ = true and y⁰ = false is y = u, which has no counterexample.
//
// Soundness. Two universal assignments share an instance of y only if they agree on the
// dependency set of y, and the tree of y reads only that set.
//
// Cost. Each counterexample adds a copy of the circuit. There can be exponentially many.
//
// When. The engine runs on every DQBF. It runs on a QBF with few blocks if a proof is wanted,
// because its counterexamples translate directly into a proof.
//
// See Fröhlich, Kovásznai, Biere and Veith, "iDQ: Instantiation-Based DQBF Solving" (POS 2014),
// and Reichl, Slivovsky and Szeider, "Certified DQBF Solving by Definition Extraction" (SAT 2021).
package instantiation

import (
	"math/rand/v2"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/formula/dependency"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
)

// Engine holds the state of counterexample-guided instantiation on one circuit.
type Engine struct {
	given circuit.Circuit
	meter *work.Meter
	// isQBF is true if the circuit's levels are quantifier blocks and not dependency sets.
	isQBF      bool
	universals []circuit.Node
	// tables has the partly known Skolem function of each existential variable. tableOf maps a
	// variable's node to its entry in `tables`.
	tables  []*learntFunction
	tableOf map[circuit.Node]*learntFunction

	// ground holds one copy of the circuit for each universal assignment seen so far. Its variables
	// are the propositional copies (instances) of the existential variables.
	ground      *circuit.Graph
	solver      *sat.Solver
	encoder     *tseitin.Encoder
	assumptions []logic.Lit
	// restricted counts the clauses of IncrementalQuery.Restrictions that have been added to the
	// SAT solver.
	restricted int

	// copies has one instantiated copy of the circuit for each counterexample (universal
	// assignment) found so far.
	copies []groundCopy
	random *rand.Rand
	// tableBytes estimates the memory of `tables`, which holds the partly known Skolem functions.
	tableBytes int
}

// groundCopy is the circuit under one assignment of the universal variables.
type groundCopy struct {
	// play has one literal for each universal variable, in the order of Engine.universals.
	play []circuit.Lit
	// output is the output of this copy of the circuit, as a literal of the graph Engine.ground.
	output circuit.Lit
}

// New returns an instantiation engine for c. For a DQBF, the level of each existential variable is
// the key of its dependency set in `sets`. For a QBF, sets is nil, and the levels are the
// quantifier blocks.
func New(c circuit.Circuit, sets *dependency.Sets, meter *work.Meter) *Engine {
	e := &Engine{
		given:   c,
		meter:   meter,
		isQBF:   sets == nil,
		tableOf: map[circuit.Node]*learntFunction{},
		ground:  circuit.NewGraph(),
		solver:  sat.New(meter),
		random:  rand.New(rand.NewPCG(1, 1)),
	}
	e.encoder = tseitin.New(e.ground, e.solver)
	for n := range c.Nodes() {
		if c.IsVariable(n) && c.Level(n.Pos()).Universal() {
			e.universals = append(e.universals, n)
		}
	}
	e.makeTables(sets)
	return e
}

// solverLits translates literals of the circuit into literals of the SAT solver. Their variables
// must be existentials with an empty dependency set.
func (e *Engine) solverLits(nodes []circuit.Lit) (lits []logic.Lit) {
	for _, l := range nodes {
		lits = append(lits, e.solverLit(l))
	}
	return lits
}

func (e *Engine) solverLit(l circuit.Lit) logic.Lit {
	instance := e.instance(e.tableOf[l.Node()], nil)
	return e.encoder.Lit(instance.NotIf(l.Negative()), circuit.Both)
}

// Ask implements game.Incremental.
func (e *Engine) Ask(q game.IncrementalQuery) {
	e.assumptions = e.solverLits(q.Assumptions)
	for ; e.restricted < len(q.Restrictions); e.restricted++ {
		e.solver.Add(e.solverLits(q.Restrictions[e.restricted])...)
	}
}

// Status implements game.Engine.
func (e *Engine) Status() game.Status {
	const perNode, perEdge = 50, 8
	bytes := perNode*e.ground.Len() + perEdge*e.ground.Edges() + e.tableBytes
	return game.Status{Steps: len(e.copies), Bytes: e.solver.Bytes() + int64(bytes)}
}

// Solve implements game.Engine. The outcome has functions if the formula is true.
func (e *Engine) Solve() game.Outcome {
	for {
		switch e.solver.Solve(e.assumptions...) {
		case logic.Open:
			return game.Outcome{}
		case logic.False:
			return e.falseOutcome()
		case logic.True:
		}
		e.fitTrees()
		plays, verified := e.counterexamples()
		if verified {
			return e.trueOutcome()
		}
		for _, play := range plays {
			e.instantiate(play)
		}
	}
}

// counterexamples returns universal assignments under which the current decision trees falsify the
// circuit. `verified` is true if no such assignment exists. A round of the engine gets more
// expensive as counterexamples accumulate, so later calls return more counterexamples at once.
func (e *Engine) counterexamples() (plays []circuit.Values, verified bool) {
	g := circuit.NewGraph()
	solver := sat.New(e.meter)
	image := make(circuit.Image, e.given.Len())
	for _, u := range e.universals {
		image[u] = g.Variable(0)
	}
	e.functions(g, image)
	g.Compose(e.given.Graph, image)
	e.meter.Add(8 * (g.Edges() + e.given.Edges()))
	encoder := tseitin.New(g, solver)
	encoder.Require(image.Of(e.given.Output).Not(), circuit.Both)

	for len(plays) <= len(e.copies)/tuning.CounterexampleDivisor {
		if result := solver.Solve(); result != logic.True {
			return plays, result == logic.False && len(plays) == 0
		}
		play := make(circuit.Values, e.given.Len())
		var blocking []logic.Lit
		for _, u := range e.universals {
			play[u] = encoder.Value(image[u])
			if encoder.Has(image[u].Node()) {
				blocking = append(blocking, encoder.Lit(image[u], circuit.Both).NotIf(play[u]))
			}
		}
		plays = append(plays, play)
		solver.Add(blocking...)
		// Random phases make the next counterexample differ widely from this one.
		solver.Reset()
		for _, l := range blocking {
			solver.Prefer(l.NotIf(e.random.IntN(2) == 0))
		}
	}
	return plays, false
}

// instantiate requires the circuit to be true under one assignment of the universal variables.
func (e *Engine) instantiate(play circuit.Values) {
	lits := make([]circuit.Lit, len(e.universals))
	image := make(circuit.Image, e.given.Len())
	for i, u := range e.universals {
		lits[i] = u.Pos().NotIf(!play[u])
		image[u] = circuit.Constant(play[u])
	}
	for _, t := range e.tables {
		image[t.node] = e.instance(t, play)
	}
	e.ground.Compose(e.given.Graph, image)
	e.meter.Add(4 * e.given.Edges())
	output := image.Of(e.given.Output)
	e.copies = append(e.copies, groundCopy{play: lits, output: output})
	e.encoder.Require(output, circuit.Both)
}

// failed reports whether the last refutation used the assumption l.
func (e *Engine) failed(l circuit.Lit) bool {
	_, inCore := slices.BinarySearch(e.solver.Core(), e.solverLit(l))
	return inCore
}
