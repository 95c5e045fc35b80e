package game

import (
	"encoding/binary"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
)

// Play gives a truth value to each variable of an engine.
type Play = logic.Assignment[Lit]

// Move is an assignment of some variables, packed into one bit for each variable.
type Move struct {
	Vars []Var
	bits []uint64
}

// MoveIn returns the values that a play gives to the variables.
func MoveIn(play Play, vars []Var) Move {
	m := Move{Vars: vars, bits: make([]uint64, (len(vars)+63)/64)}
	for i, v := range vars {
		if play[v] {
			m.bits[i/64] |= 1 << (i % 64)
		}
	}
	return m
}

// Lit returns the literal of Vars[i] that the move makes true.
func (m Move) Lit(i int) Lit {
	isFalse := m.bits[i/64]>>(i%64)&1 == 0
	return m.Vars[i].Pos().NotIf(isFalse)
}

// Key returns a map key. Two moves of the same variables have the same key only if they are equal.
func (m Move) Key() string {
	key := make([]byte, 0, 8*len(m.bits))
	for _, word := range m.bits {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return string(key)
}

// ByVariable maps each variable of an engine to a literal of a graph.
type ByVariable = logic.Translation[Lit, circuit.Lit]

// DecisionList builds a player's functions from a list of moves, each of which wins under some
// condition. The functions play the first move whose condition holds. A variable costs a gate
// only where its value differs from its value in the previous move.
type DecisionList struct {
	graph     *circuit.Graph
	functions ByVariable
	// noneApplies is true when none of the conditions added so far holds.
	noneApplies circuit.Lit
	// previous maps each variable to its value, as a literal, in the most recently added move that
	// assigns the variable.
	previous map[Var]Lit
}

// NewDecisionList returns an empty decision list. The list builds its gates in g, and stores the
// function of each variable in `functions`.
func NewDecisionList(g *circuit.Graph, functions ByVariable) *DecisionList {
	return &DecisionList{graph: g, functions: functions, noneApplies: circuit.True, previous: map[Var]Lit{}}
}

// Add appends a move to the decision list. The move is played if `condition` holds and no earlier
// move's condition holds.
func (d *DecisionList) Add(condition circuit.Lit, move Move) {
	for i, v := range move.Vars {
		l := move.Lit(i)
		previous, isSet := d.previous[v]
		if !isSet {
			d.functions[v] = circuit.True.NotIf(l.Negative())
		} else if previous != l {
			d.functions[v] = d.graph.Or(d.functions.Of(l), d.noneApplies).NotIf(l.Negative())
		}
		d.previous[v] = l
	}
	d.noneApplies = d.graph.And(d.noneApplies, condition.Not())
}
