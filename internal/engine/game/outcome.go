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
	// Reason explains the answer to an incremental query. After a true answer, Reason is a subset
	// of the winning move's literals. Every move that includes this subset wins the formula,
	// although the move may violate the query's restrictions. After a false answer, Reason is a
	// subset of the assumptions under which the answer is still false.
	Reason []circuit.Lit
	// Functions builds the winner's strategy. It is set if the engine was asked to certify.
	Functions Functions
	// Lemma, if not nil, is filled in when Functions is called. It holds a literal that is true for
	// any play in which the winner's functions lose. It also holds hints, which help a certificate
	// checker prove that this literal is always false.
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
// from an engine that solved `game`. f uses the game's numbering of the variables, whereas
// `functions` is indexed by the variables of the formula from which the game was copied. OnClauses
// translates between the two numberings.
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
// circuit with the graph `played`. The function of that graph's variable n is stored in
// functions[source[n]], and also at index n of the result. The result is nil if f was stopped
// before the strategy was complete.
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
