package game

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

// Engine decides one formula, on the meter that it was made with.
type Engine interface {
	// Solve returns an unknown truth value if the meter or the engine's memory runs out.
	Solve() Outcome
	// Status may be asked while Solve is paused.
	Status() Status
}

// Incremental is an engine that answers one question after the other, and keeps what it learnt.
type Incremental interface {
	Engine
	// Ask says what the next Solve is about.
	Ask(Question)
}

// Prover is an engine that can tell which literals every winning first move has.
type Prover interface {
	// Units returns those known so far, if the existential player moves first.
	Units() []circuit.Lit
}

// Question asks whether the existential player has a winning move at level 0 within some bounds.
type Question struct {
	// Assumptions must hold in the move.
	Assumptions []circuit.Lit
	// Restrictions are clauses that the move must satisfy. The list starts with the restrictions of the previous
	// question.
	Restrictions [][]circuit.Lit
}

// Status is how far an engine has come.
type Status struct {
	// Steps counts conflicts or refinements.
	Steps int
	// Advance is zero unless the engine's steps rule out moves at a level.
	Advance Advance
	// Freedom is zero unless the engine proposes whole first moves.
	Freedom Freedom
	// Bytes estimates the memory in use.
	Bytes int64
}

// Advance weighs steps by how much of the game they settle, and so compares engines and forms of a formula: one
// step is worth four at the next level.
type Advance float64

// Step counts a conflict or refinement that rules out a move at a level.
func (a *Advance) Step(level logic.Level) {
	const deepest = 24
	if level <= deepest {
		*a += Advance(int64(1) << (2 * (deepest - level)))
	}
}

// Freedom is one more than the number of variables that an engine could still choose in its latest first moves, on
// average. That estimates the logarithm of the moves that it has not ruled out.
type Freedom float64

// Observe takes in a move with that many choices.
func (f *Freedom) Observe(choices int) {
	const window = 8
	latest := Freedom(choices + 1)
	if *f == 0 {
		*f = latest
	}
	*f += (latest - *f) / window
}

// Outcome is what an engine found. The zero value says that it was stopped.
type Outcome struct {
	Truth qdimacs.Truth
	// Play has a winning first move, if that is the winner's.
	Play Play
	// Reason is set after a question. It has literals of the move with which every move wins,
	// restrictions aside; or assumptions with which every move within the restrictions loses.
	Reason []circuit.Lit
	// Functions is set if the engine was asked to certify.
	Functions Functions
	// Lemma, if set, is filled in by Functions, over its graph. Its literal says that the winner loses the engine's
	// formula under the functions.
	Lemma *aiger.Lemma
	// Plays may have, for a false formula, universal assignments that no existential functions beat together.
	Plays [][]circuit.Lit
	// Interpolates tells that the functions come from interpolants, which are large and hard to check.
	Interpolates bool
	// Incomplete tells that the last universal block needs its functions from elsewhere.
	Incomplete bool
	// Err is a failure that must end the run.
	Err error
}

// Functions sets the functions of the winner's variables, given inputs for the loser's. It reports whether
// it got through.
type Functions func(g *circuit.Graph, functions []circuit.Lit) bool

// OnClauses calls the functions of an engine that plays on a game. It reads and sets the
// functions by the working formula's variables, and reports whether it finished.
func (f Functions) OnClauses(game *Game, g *circuit.Graph, functions circuit.ByVariable) bool {
	own := make([]circuit.Lit, len(game.Source))
	for v, x := range game.Source {
		own[v] = functions[x]
	}
	if !f(g, own) {
		return false
	}
	for v, x := range game.Source {
		functions[x] = own[v]
	}
	return true
}

// OnCircuit calls the functions of an engine that plays on a circuit. source gives, for each
// variable of the circuit, its index in functions. OnCircuit returns the functions by the
// circuit's nodes, or nil if the engine did not finish.
func OnCircuit[V ~uint32](
	f Functions, played *circuit.Graph, source []V, g *circuit.Graph, functions []circuit.Lit,
) circuit.Image {
	byNode := make(circuit.Image, played.Len())
	for n, x := range source {
		if played.IsVariable(circuit.Node(n)) {
			byNode[n] = functions[x]
		}
	}
	if !f(g, byNode) {
		return nil
	}
	for n, x := range source {
		if played.IsVariable(circuit.Node(n)) {
			functions[x] = byNode[n]
		}
	}
	return byNode
}
