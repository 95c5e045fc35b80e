package search

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
)

// OnCircuit is the search on the gates of a circuit. It works on a copy of the input circuit that
// has no empty levels.
type OnCircuit struct {
	*encoding
	given circuit.Circuit
	// image maps each node of the input circuit to its node in the copy that the search works on.
	image circuit.Image
	// source maps each variable of the copied circuit back to the input circuit's variable.
	source []circuit.Node
	// trace records the Q-resolution derivations. It is nil unless Skolem or Herbrand functions are
	// wanted.
	trace *trace
	// restricted counts the clauses of IncrementalQuery.Restrictions that have been added to the
	// solver.
	restricted int
}

// NewOnCircuit returns a QCDCL engine for the circuit c. If `certify` is set, the engine's outcome
// includes the winning player's Skolem or Herbrand functions.
func NewOnCircuit(c circuit.Circuit, meter *work.Meter, certify bool) *OnCircuit {
	dense, image := withoutEmptyLevels(c)
	e := &OnCircuit{encoding: encode(dense, styleFor(dense), meter), given: c, image: image}
	e.source = make([]circuit.Node, dense.Len())
	for n := range c.Nodes() {
		if c.IsVariable(n) {
			e.source[image[n].Node()] = n
		}
	}
	if certify {
		e.trace = &trace{}
		e.Observer = e.trace
	}
	return e
}

// searchLit translates a literal of one of the input circuit's variables into a literal of the
// search. It returns NoLit if the search does not have the variable, because the output does not
// read it.
func (e *OnCircuit) searchLit(l circuit.Lit) game.Lit {
	if k := e.lits[Existential][e.image[l.Node()].Node()]; k != game.NoLit {
		return k.NotIf(l.Negative())
	}
	return game.NoLit
}

func (e *OnCircuit) searchLits(nodes []circuit.Lit) (lits []game.Lit) {
	for _, l := range nodes {
		lits = append(lits, e.searchLit(l))
	}
	return lits
}

// outermostGivenLits translates literals of the search into literals of the input circuit. It keeps
// only the literals of level 0 that stand for variables, and not for gates.
func (e *OnCircuit) outermostGivenLits(lits []game.Lit) (nodes []circuit.Lit) {
	for _, l := range lits {
		if n := e.nodes[l.Var()]; e.level(l) == 0 && e.IsVariable(n) {
			nodes = append(nodes, e.source[n].Pos().NotIf(l.Negative()))
		}
	}
	return nodes
}

// Ask implements game.Incremental.
func (e *OnCircuit) Ask(q game.IncrementalQuery) {
	e.assume(e.searchLits(q.Assumptions))
	for ; e.restricted < len(q.Restrictions); e.restricted++ {
		e.restrict(e.searchLits(q.Restrictions[e.restricted]))
	}
}

// Units implements game.Prover.
func (e *OnCircuit) Units() []circuit.Lit {
	if len(e.starts) == 0 {
		return e.outermostGivenLits(e.trail)
	}
	return e.outermostGivenLits(e.trail[:e.starts[0]])
}

// Status implements game.Engine.
func (e *OnCircuit) Status() game.Status {
	const perEdge = 80
	status := e.Solver.Status()
	status.Bytes += int64(e.Edges()) * perEdge
	if e.trace != nil {
		status.Bytes += e.trace.Bytes()
	}
	return status
}

// Solve implements game.Engine.
func (e *OnCircuit) Solve() game.Outcome {
	truth := e.Run(e.encoding).Truth
	if truth == qdimacs.Unknown {
		return game.Outcome{}
	}
	outcome := game.Outcome{
		Truth:  truth,
		Play:   make([]bool, e.given.Len()),
		Reason: e.outermostGivenLits(e.reason),
	}
	for n := range e.given.Nodes() {
		if e.given.IsVariable(n) && e.searchLit(n.Pos()) != game.NoLit {
			outcome.Play[n] = e.Saved[e.searchLit(n.Pos()).Var()]
		}
	}
	if e.trace != nil {
		outcome.Lemma = &e.trace.lemma
		outcome.Functions = e.functions(truth)
	}
	return outcome
}

// functions returns the function that builds the winner's strategy. The strategy is indexed by the
// input circuit's nodes.
func (e *OnCircuit) functions(truth qdimacs.Truth) game.Functions {
	loser := Existential
	if truth == qdimacs.True {
		loser = Universal
	}
	onCopy := func(g *circuit.Graph, functions []circuit.Lit) bool {
		return e.trace.extract(e.encoding, loser, g, functions)
	}
	return func(g *circuit.Graph, functions []circuit.Lit) bool {
		return game.OnCircuit(onCopy, e.Graph, e.source, g, functions) != nil
	}
}

// withoutEmptyLevels copies a circuit, and renumbers its levels so that the output reads a variable
// at each level after level 0.
func withoutEmptyLevels(c circuit.Circuit) (circuit.Circuit, circuit.Image) {
	levels := make([]logic.Level, c.Len())
	for n := range levels {
		levels[n] = c.Level(circuit.Node(n).Pos())
	}
	for level, vars := range c.Blocks() {
		for _, n := range vars {
			levels[n] = logic.Level(level)
		}
	}
	g := circuit.NewGraph()
	copyVariable := func(n circuit.Node) circuit.Lit { return g.Variable(levels[n]) }
	copyGate := func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return g.And(inputs...) }
	image := c.Copy(copyVariable, copyGate)
	return circuit.Circuit{Graph: g, Output: image.Of(c.Output)}, image
}
