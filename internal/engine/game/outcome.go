package game

import (
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

// Outcome is what an engine found. The zero value says that the engine was stopped.
type Outcome struct {
	Truth qdimacs.Truth
	// Play holds a winning assignment of the outermost block, if the winner moves first. It is
	// indexed by the game's variables or by the circuit's nodes, whichever the engine plays on.
	// It is nil if the engine has no such assignment.
	Play []bool
	// Reason is set after an incremental query. If the answer is true, Reason is a subset of the
	// winning move's literals, and every move that includes the subset wins if the query's
	// restrictions are ignored. If the answer is false, Reason is a subset of the assumptions that
	// is enough to make the answer false.
	Reason []circuit.Lit
	// Functions builds the winner's strategy. It is set if the engine was asked to certify.
	Functions Functions
	// Lemma, if not nil, is filled in by the call of Functions. It holds a literal that is true
	// when a play refutes the winner's functions, and hints that help a certificate checker prove
	// this literal false.
	Lemma *aiger.Lemma
	// Plays may list, for a false formula, assignments of the universal variables such that no
	// Skolem functions satisfy the matrix under all of the assignments.
	Plays [][]circuit.Lit
	// Interpolates is true if the functions are interpolants, which are large and hard to check.
	Interpolates bool
	// Incomplete is true if Functions leaves out the functions of the last universal block.
	Incomplete bool
	// Err is a failure that must end the run.
	Err error
}

// Functions builds a winning strategy in the graph g. The slice is indexed like Outcome.Play.
// The caller fills in a literal of g for each of the loser's variables, and Functions fills in the
// function of each of the winner's variables. It returns false if it was stopped before the end.
type Functions func(g *circuit.Graph, functions []circuit.Lit) bool

// OnClauses calls f to build a winning strategy in g, and reports whether f finished. f must come
// from an engine that solved the clausal formula in the argument game. The slice functions is
// indexed by the variables of the formula from which game was copied. OnClauses translates between
// these variables and the game's own variables.
func (f Functions) OnClauses(game *Game, g *circuit.Graph, functions circuit.ByVariable) bool {
	inGame := make([]circuit.Lit, len(game.Source))
	for v, x := range game.Source {
		inGame[v] = functions[x]
	}
	if !f(g, inGame) {
		return false
	}
	for v, x := range game.Source {
		functions[x] = inGame[v]
	}
	return true
}

// OnCircuit calls f to build a winning strategy in g. f must come from an engine that solved a
// circuit, and the argument played is that circuit's graph. source maps each variable of that graph
// to its index in the slice functions. The result has the same functions, indexed by the nodes of
// that graph. The result is nil if f was stopped before the strategy was complete.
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
