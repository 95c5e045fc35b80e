package search

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
)

// OnCircuit is the search on the gates of a circuit. Its literals go by the circuit's nodes.
type OnCircuit struct {
	*encoding
	given circuit.Circuit
	// image takes the given nodes to those of the encoding, and source is the way back for variables.
	image  circuit.Image
	source []circuit.Node
	trace  *trace
	// restricted counts the restrictions that the solver has.
	restricted int
}

// NewOnCircuit returns the engine. With certify set, its outcome has functions.
func NewOnCircuit(c circuit.Circuit, meter *work.Meter, certify bool) *OnCircuit {
	dense, image := closeUp(c)
	e := &OnCircuit{encoding: encode(dense, styleFor(dense), meter), given: c, image: image, source: make([]circuit.Node, dense.Len())}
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

// inside translates a literal of the circuit's variable into the solver's, or returns NoLit if the output does not
// read the variable.
func (e *OnCircuit) inside(l circuit.Lit) game.Lit {
	if k := e.lits[Existential][e.image[l.Node()].Node()]; k != game.NoLit {
		return k.NotIf(l.Negative())
	}
	return game.NoLit
}

// outside translates the literals of variables at level 0, and drops the others.
func (e *OnCircuit) outside(lits []game.Lit) (nodes []circuit.Lit) {
	for _, l := range lits {
		if n := e.nodes[l.Var()]; e.level(l) == 0 && e.IsVariable(n) {
			nodes = append(nodes, e.source[n].Pos().NotIf(l.Negative()))
		}
	}
	return nodes
}

// Ask implements game.Incremental.
func (e *OnCircuit) Ask(q game.Question) {
	inside := func(nodes []circuit.Lit) (lits []game.Lit) {
		for _, l := range nodes {
			lits = append(lits, e.inside(l))
		}
		return lits
	}
	e.assume(inside(q.Assumptions))
	for ; e.restricted < len(q.Restrictions); e.restricted++ {
		e.restrict(inside(q.Restrictions[e.restricted]))
	}
}

// Units implements game.Prover.
func (e *OnCircuit) Units() []circuit.Lit {
	if len(e.starts) == 0 {
		return e.outside(e.trail)
	}
	return e.outside(e.trail[:e.starts[0]])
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
	outcome := e.Run(e.encoding)
	c := e.given
	if outcome.Truth == qdimacs.Unknown {
		return outcome
	}
	outcome.Play, outcome.Reason = make(game.Play, c.Len()), e.outside(e.reason)
	for n := range c.Nodes() {
		if c.IsVariable(n) && e.inside(n.Pos()) != game.NoLit {
			outcome.Play[n] = e.Saved[e.inside(n.Pos()).Var()]
		}
	}
	if e.trace != nil {
		outcome.Lemma = &e.trace.lemma
		outcome.Functions = func(graph *circuit.Graph, functions []circuit.Lit) bool {
			return e.functions(outcome.Truth, graph, functions)
		}
	}
	return outcome
}

func (e *OnCircuit) functions(truth qdimacs.Truth, graph *circuit.Graph, functions []circuit.Lit) bool {
	loser := Existential
	if truth == qdimacs.True {
		loser = Universal
	}
	extract := func(g *circuit.Graph, inner []circuit.Lit) bool { return e.trace.extract(e.encoding, loser, g, inner) }
	return game.OnCircuit(extract, e.Graph, e.source, graph, functions) != nil
}

// closeUp copies a circuit without its empty levels.
func closeUp(c circuit.Circuit) (circuit.Circuit, circuit.Image) {
	g := circuit.NewGraph()
	levels := make([]logic.Level, c.Len())
	for n := range levels {
		levels[n] = c.Level(circuit.Node(n).Pos())
	}
	for level, vars := range c.Blocks() {
		for _, n := range vars {
			levels[n] = logic.Level(level)
		}
	}
	image := c.Copy(func(n circuit.Node) circuit.Lit { return g.Variable(levels[n]) },
		func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return g.And(inputs...) })
	return circuit.Circuit{Graph: g, Output: image.Of(c.Output)}, image
}
