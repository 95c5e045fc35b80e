// Package expansion decides a quantified circuit by recursive counterexample-guided expansion.
//
// Idea. A player looks for one move that wins several subgames at once. It finds candidate moves
// in an abstraction: a game with one alternation fewer, in which the opponent may only repeat the
// answers that it has given so far. If the real opponent has an answer that defeats the candidate,
// the abstraction is refined by a copy of the subgame with that answer substituted. Answers are
// also generalised into functions of the earlier moves, and these are substituted in the same way.
//
// Example. For ∃x ∀u. x ≠ u, the candidate x = false is defeated by u = false, so the abstraction
// gets the copy x ≠ false. The candidate x = true is defeated by u = true. The abstraction is
// then unsatisfiable, and the formula is false. The function u = x would have shown it in one step.
//
// Soundness. Restricting the opponent to some of its strategies can only help the player. So a
// loss in the abstraction is a real loss. A win is checked against the unrestricted opponent.
//
// Cost. Each refinement copies a subgame. Memory and time can grow exponentially with each
// alternation, so the engine suits prefixes with few blocks.
//
// When. The engine runs on the input circuit and on the simplified formulas.
//
// See Janota, Klieber, Marques-Silva and Clarke, "Solving QBF with Counterexample Guided
// Refinement" (SAT 2012), and Janota, "Towards Generalization in QBF Solving via Machine
// Learning" (AAAI 2018).
package expansion

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/sat"
	"qprep/internal/sat/interpolate"
	"qprep/qdimacs"
)

// Engine decides a circuit by searching for a winning move for the player of the outermost block.
type Engine struct {
	*player
	given circuit.Circuit
	// blocks lists the input circuit's variables by quantifier block, starting with the outermost
	// block.
	blocks [][]circuit.Node
	// first is 0 if the player of the outermost block is existential, and 1 if that player is
	// universal. A universal player tries to make the circuit's output false.
	first logic.Level
	// image maps each variable of the input circuit to its copy in the graph that the engine works
	// on.
	image circuit.Image
	// asked is true once there has been an incremental query.
	asked bool
	// restricted counts the clauses of IncrementalQuery.Restrictions that have been added to the
	// SAT solver.
	restricted int
	freedom    game.Freedom
}

// Options holds the settings of an expansion engine, which are passed to New.
type Options struct {
	// MaxBytes is the memory that the expansion may take.
	MaxBytes int64
	// Certify makes the outcome include the winner's functions.
	Certify bool
	// Plays asks the engine to fill in Outcome.Plays with universal assignments that refute a false
	// formula. The option takes effect only if Herbrand functions would have to be built by
	// interpolation. The engine then refines only by constant universal moves, and never by learnt
	// functions.
	Plays bool
	// Incremental must be true if Ask will be called.
	Incremental bool
	// MatchGates allows refinements that replace a variable of the opponent by a gate, if the
	// variable and the gate had equal values in a batch of counterexamples.
	MatchGates bool
	// Guess, if set, suggests functions for the inner block of a circuit with two blocks. It maps
	// the node of each inner variable to a literal that reads only the outer block, or to NoLit if
	// there is no suggestion.
	Guess circuit.Image
}

// New returns an expansion engine that decides the circuit c.
func New(c circuit.Circuit, meter *work.Meter, options Options) *Engine {
	e := &Engine{given: c, blocks: c.Blocks()}
	goal := c.Output
	universalMovesFirst := len(e.blocks[0]) == 0 && len(e.blocks) > 1
	if universalMovesFirst && !options.Incremental {
		e.blocks = e.blocks[1:]
		e.first = 1
		goal = goal.Not()
	}

	solver := sat.New(meter)
	var tree *refinementTree
	if options.Certify {
		tree = &refinementTree{refinements: make([]refinement, 1)}
		if len(e.blocks) > 2 {
			tree.proof = solver.KeepAntecedents()
		}
	}
	shared := &budget{meter: meter, maxBytes: options.MaxBytes, matchesGates: options.MatchGates}
	e.player = &player{workspace: shared.newWorkspace(solver), onCandidate: e.observeFreedom}
	e.tree = tree
	e.constantsOnly = options.Plays && e.first == 0 && tree != nil && tree.proof != nil

	source := &workspace{budget: shared, graph: c.Graph}
	noFreeVariables := func(circuit.Node) circuit.Lit { return circuit.NoLit }
	e.join(source, newSubgame(source, e.blocks, goal), noFreeVariables, false)
	e.image = source.image
	if tree != nil {
		e.recordOrigins()
	}
	if options.Guess != nil {
		e.useGuess(options.Guess)
	}
	return e
}

// recordOrigins records, for each variable in the engine's graph, which variable of the input
// circuit it is a copy of.
func (e *Engine) recordOrigins() {
	e.tree.origins = make([]copySource, e.graph.Len())
	for level, block := range e.blocks {
		for _, n := range block {
			variable := interpolate.Variable{Level: logic.Level(level)}
			e.tree.origins[e.image[n].Node()] = copySource{given: n, Variable: variable}
		}
	}
}

// solverLits translates literals of the outermost block into literals of the SAT solver. A variable
// that the circuit's output does not read may still be missing from the engine's graph. solverLits
// adds such a variable to the graph.
func (e *Engine) solverLits(nodes []circuit.Lit) (lits []logic.Lit) {
	for _, l := range nodes {
		if e.image[l.Node()] == circuit.False {
			e.image[l.Node()] = e.graph.Variable(0)
			e.blocks[0] = append(e.blocks[0], l.Node())
		}
		lits = append(lits, e.encoder.Lit(e.image.Of(l), circuit.Both))
	}
	return lits
}

// Ask implements game.Incremental.
func (e *Engine) Ask(q game.IncrementalQuery) {
	e.asked = true
	e.assumptions = e.solverLits(q.Assumptions)
	for ; e.restricted < len(q.Restrictions); e.restricted++ {
		e.solver.Add(e.solverLits(q.Restrictions[e.restricted])...)
	}
}

// observeFreedom counts the outermost variables that were decided, and not implied, in the latest
// candidate move. It passes the count to e.freedom, which estimates how many first moves are not
// yet ruled out.
func (e *Engine) observeFreedom() {
	decisions := 0
	for _, n := range e.blocks[0] {
		l := e.image[n]
		if !e.encoder.Has(l.Node()) || e.solver.Chosen(e.encoder.Lit(l, 0).Var()) {
			decisions++
		}
	}
	e.freedom.Observe(decisions)
}

// Status implements game.Engine.
func (e *Engine) Status() game.Status {
	return game.Status{Steps: e.refinements, Freedom: e.freedom, Bytes: e.bytes}
}

// Units implements game.Prover.
func (e *Engine) Units() (units []circuit.Lit) {
	if e.first.Universal() {
		return nil
	}
	for _, n := range e.blocks[0] {
		if !e.encoder.Has(e.image[n].Node()) {
			continue
		}
		if value := e.solver.Fixed(e.encoder.Lit(e.image[n], circuit.Both)); value != logic.Open {
			units = append(units, n.Pos().NotIf(value == logic.False))
		}
	}
	return units
}

// Solve implements game.Engine.
func (e *Engine) Solve() game.Outcome {
	switch e.solve() {
	case logic.True:
		return e.outcomeOfWin()
	case logic.False:
		return e.outcomeOfLoss()
	default:
		return game.Outcome{}
	}
}

func (e *Engine) outcomeOfWin() game.Outcome {
	move := make(circuit.Values, e.given.Len())
	for _, n := range e.blocks[0] {
		move[n] = e.encoder.Value(e.image[n])
	}
	outcome := game.Outcome{Truth: game.Winner(e.first), Play: move}
	if e.asked {
		needed := e.neededForWin()
		for _, n := range e.blocks[0] {
			if needed[e.image[n].Node()] {
				outcome.Reason = append(outcome.Reason, n.Pos().NotIf(!move[n]))
			}
		}
	}
	if e.tree != nil {
		outcome.Functions = func(g *circuit.Graph, functions []circuit.Lit) bool {
			return e.ownFunctions(move, g, functions)
		}
	}
	return outcome
}

func (e *Engine) outcomeOfLoss() game.Outcome {
	outcome := game.Outcome{Truth: -game.Winner(e.first)}
	// The engine skips an outermost block that the output does not read. So the winner may own the
	// formula's outermost block, although the engine's first player has lost. In that case every
	// assignment of the block wins, and the all-false assignment is returned.
	outcome.Play = make([]bool, e.given.Len())
	if e.asked {
		outcome.Reason = e.failedAssumptions()
	}
	if e.tree != nil {
		outcome.Functions = e.opponentFunctions
		outcome.Interpolates = e.tree.proof != nil
		if e.constantsOnly && outcome.Truth == qdimacs.False {
			outcome.Plays = e.tree.plays()
		}
	}
	return outcome
}

// failedAssumptions returns the assumptions of the incremental query that are in the SAT solver's
// last unsatisfiable core.
func (e *Engine) failedAssumptions() (failed []circuit.Lit) {
	for _, n := range e.blocks[0] {
		if !e.encoder.Has(e.image[n].Node()) {
			continue
		}
		for _, l := range n.Lits() {
			assumption := e.encoder.Lit(e.image.Of(l), circuit.Both)
			if _, inCore := slices.BinarySearch(e.solver.Core(), assumption); inCore {
				failed = append(failed, l)
			}
		}
	}
	return failed
}
