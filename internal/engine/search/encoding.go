package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// encoding gives each player its own copy of the gates, right after their inputs in the
// prefix, so that both can propagate through them and learn about them.
type encoding struct {
	circuit.Circuit
	*Solver
	// lits has, by player and node, the literal in the search, or NoLit.
	lits  [2]nodeLits
	nodes []circuit.Node // by variable of the search
	// conjuncts are what the existential player must make true.
	conjuncts []circuit.Lit
	// innermost is the level of the last move if that is existential, and else beyond it.
	innermost logic.Level

	// stages is empty unless cubes come from models. passed has the length of the trail at the end of each
	// that is over.
	stages []stage
	passed []int

	models models
	purity purity
}

// nodeLits maps each node of the circuit to a literal of the search.
type nodeLits = logic.Translation[circuit.Lit, game.Lit]

// Style says how the universal player learns of a loss.
type Style uint8

// The styles.
const (
	// ByModels reads a cube off each assignment that satisfies the circuit.
	ByModels Style = iota
	// ByPropagation encodes the negated circuit, which also implies universal moves.
	ByPropagation
)

func encode(c circuit.Circuit, style Style, meter *work.Meter) *encoding {
	e := &encoding{Circuit: c}
	var levels []logic.Level
	add := func(n circuit.Node, level logic.Level) game.Lit {
		levels = append(levels, level)
		e.nodes = append(e.nodes, n)
		return game.Var(len(levels) - 1).Pos()
	}
	// A question may be about any variable of level 0.
	variables := slices.Repeat(nodeLits{game.NoLit}, c.Len())
	for n, fanout := range c.Fanouts() {
		if n := circuit.Node(n); c.IsVariable(n) && (fanout > 0 || c.Level(n.Pos()) == 0) {
			variables[n] = add(n, c.Level(n.Pos()))
		}
	}
	e.innermost = (c.Level(c.Output) + 1) &^ 1
	e.conjuncts, _ = c.Conjuncts(c.Output)
	demands := [2][]circuit.Lit{e.conjuncts, e.conjuncts}
	if style == ByPropagation {
		demands[Universal], _ = c.Conjuncts(c.Output.Not())
	}
	for p := range Player(2) {
		e.lits[p] = slices.Clone(variables)
		for n, isRead := range c.ReadBy(demands[p]) {
			level := c.Level(circuit.Node(n).Pos())
			if isRead && c.IsGate(circuit.Node(n)) && (p == Existential || style == ByPropagation || level < e.innermost) {
				e.lits[p][n] = add(circuit.Node(n), level+logic.Level(PlayerOf(level)^p))
			}
		}
	}
	if style == ByModels {
		e.prepareStages(add)
	}
	// A move is made by its variables; its gates follow.
	implied := make([]bool, len(levels))
	for v, n := range e.nodes {
		implied[v] = c.IsGate(n) && levels[v] < e.innermost
	}
	e.Solver = New(levels, implied, meter)
	e.explain = e.explainStage
	e.preparePurity()
	e.require(Existential, demands[Existential])
	if style == ByModels {
		demands[Universal] = nil
		e.prepareModels()
	}
	e.require(Universal, demands[Universal])
	return e
}

func (e *encoding) require(p Player, conjuncts []circuit.Lit) {
	lits := e.lits[p]
	add := func(constraint ...game.Lit) { e.Require(p, constraint...) }
	var nodes []circuit.Lit
	var constraint []game.Lit
	for n := range e.Nodes() {
		if e.IsGate(n) && lits[n] != game.NoLit {
			constraint = lits.Append(constraint[:0], e.Inputs(n))
			circuit.Define(lits[n], constraint, circuit.Both, add)
		}
	}
	for _, l := range conjuncts {
		if lits[l.Node()] != game.NoLit {
			add(lits.Of(l))
			continue
		}
		nodes = e.Clause(nodes[:0], l)
		constraint = lits.Append(constraint[:0], nodes)
		add(constraint...)
	}
}

// styleFor returns the style that suits a circuit. Negating one that is mostly clauses
// would give each of them a gate, which costs more than it implies.
func styleFor(c circuit.Circuit) Style {
	if conjuncts, _ := c.Conjuncts(c.Output); len(conjuncts) == 1 {
		return ByPropagation
	}
	return ByModels
}
