package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// encoding turns a circuit into constraints for both players. Each player gets its own variable for
// a gate, quantified right after the gate's inputs. So both players can propagate through the
// gates, and both can learn constraints that mention gates.
type encoding struct {
	circuit.Circuit
	*Solver
	// lits[p][n] is the search's literal for the circuit's node n in the encoding of the player p.
	// It is NoLit if that player has no variable for the node.
	lits [2]nodeLits
	// nodes gives the node for each variable of the search.
	nodes []circuit.Node
	// conjuncts are the literals whose conjunction is the output.
	conjuncts []circuit.Lit
	// innermost is the innermost existential level. If the circuit's last level k is universal,
	// innermost is k+1.
	innermost logic.Level

	// stages groups the output's conjuncts by the first existential level at which all their
	// variables are assigned. It is empty unless cubes are built from satisfying assignments (the
	// style byModels).
	stages []stage
	// passed has one entry for each element of `stages` whose quantifier level is completely
	// assigned. The entry is the length that the trail had when the level was completed.
	passed []int

	models models
	purity purity
}

// nodeLits maps each node of the circuit to a literal of the search.
type nodeLits = logic.Translation[circuit.Lit, game.Lit]

// style says how the search finds out that the universal player has lost.
type style uint8

const (
	// byModels reads a cube off each complete assignment that satisfies the circuit.
	byModels style = iota
	// byPropagation encodes the negation of the circuit as initial cubes. Unit propagation on these
	// cubes detects that the circuit is satisfied, and can also imply universal literals.
	byPropagation
)

// styleFor chooses how the search obtains cubes for a circuit. It returns byModels if the output is
// a conjunction, and byPropagation otherwise. byPropagation encodes the negated circuit, which for
// a conjunction of many clauses needs one gate for each clause. Propagating all these gates would
// cost more time than it saves.
func styleFor(c circuit.Circuit) style {
	if conjuncts, _ := c.Conjuncts(c.Output); len(conjuncts) == 1 {
		return byPropagation
	}
	return byModels
}

// levelFor returns the given quantifier level if that level belongs to the player p. Otherwise it
// returns the next inner level, which belongs to p.
func levelFor(p Player, level logic.Level) logic.Level {
	if PlayerOf(level) == p {
		return level
	}
	return level + 1
}

func encode(c circuit.Circuit, how style, meter *work.Meter) *encoding {
	e := &encoding{Circuit: c, innermost: levelFor(Existential, c.Level(c.Output))}
	e.conjuncts, _ = c.Conjuncts(c.Output)
	// demands lists, for each player, the literals that the player must make true.
	demands := [2][]circuit.Lit{Existential: e.conjuncts, Universal: e.conjuncts}
	if how == byPropagation {
		demands[Universal], _ = c.Conjuncts(c.Output.Not())
	}

	var levels []logic.Level
	newVariable := func(n circuit.Node, level logic.Level) game.Lit {
		levels = append(levels, level)
		e.nodes = append(e.nodes, n)
		return game.Var(len(levels) - 1).Pos()
	}
	e.createVariables(how, demands, newVariable)
	if how == byModels {
		e.prepareStages(newVariable)
	}
	// implied marks the variables on which the search never branches. These are the gates outside
	// the innermost level, which propagation assigns from their inputs.
	implied := make([]bool, len(levels))
	for v, n := range e.nodes {
		implied[v] = c.IsGate(n) && levels[v] < e.innermost
	}
	e.Solver = New(levels, implied, meter)
	e.explain = e.explainStage

	e.preparePurity()
	e.require(Existential, demands[Existential])
	if how == byModels {
		demands[Universal] = nil
		e.prepareModels()
	}
	e.require(Universal, demands[Universal])
	return e
}

// createVariables creates the variables of the search, and stores their literals in e.lits. Both
// players use the same variable for a variable of the circuit. For gates, each player p gets
// separate variables, which cover the fanin cones of the literals in demands[p].
func (e *encoding) createVariables(
	how style, demands [2][]circuit.Lit, newVariable func(circuit.Node, logic.Level) game.Lit,
) {
	shared := slices.Repeat(nodeLits{game.NoLit}, e.Len())
	for i, fanout := range e.Fanouts() {
		n := circuit.Node(i)
		// An incremental query may mention any variable of level 0, even one that the output ignores.
		if e.IsVariable(n) && (fanout > 0 || e.Level(n.Pos()) == 0) {
			shared[n] = newVariable(n, e.Level(n.Pos()))
		}
	}
	for p := range Player(2) {
		e.lits[p] = slices.Clone(shared)
		for i, isRead := range e.ReadBy(demands[p]) {
			n := circuit.Node(i)
			level := e.Level(n.Pos())
			// The universal player's gate variables occur only in cubes. In the style byModels, no
			// cube contains a gate of the innermost level. So in that style, the universal player
			// gets no variable for such a gate.
			isUseful := p == Existential || how == byPropagation || level < e.innermost
			if isRead && e.IsGate(n) && isUseful {
				e.lits[p][n] = newVariable(n, levelFor(p, level))
			}
		}
	}
}

// require adds the constraints of the player p to the solver: clauses for the existential player,
// and negated cubes for the universal player. The constraints define the player's gate variables,
// and say that the player must make the given conjuncts true.
func (e *encoding) require(p Player, conjuncts []circuit.Lit) {
	lits := e.lits[p]
	add := func(constraint ...game.Lit) { e.Require(p, constraint...) }
	var disjuncts []circuit.Lit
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
		disjuncts = e.Clause(disjuncts[:0], l)
		constraint = lits.Append(constraint[:0], disjuncts)
		add(constraint...)
	}
}
