package game

import (
	"encoding/binary"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
)

// Move is the values of some variables, a bit each.
type Move struct {
	Vars []Var
	bits []uint64
}

// Move returns the current values of the variables.
func (p Play) Move(vars []Var) Move {
	m := Move{vars, make([]uint64, (len(vars)+63)/64)}
	for i, v := range vars {
		if p[v] {
			m.bits[i/64] |= 1 << (i % 64)
		}
	}
	return m
}

// Lit returns the true literal of the variable at index i.
func (m Move) Lit(i int) Lit { return m.Vars[i].Pos().NotIf(m.bits[i/64]>>(i%64)&1 == 0) }

// Key returns a string that only equal moves of the same variables share.
func (m Move) Key() string {
	key := make([]byte, 0, 8*len(m.bits))
	for _, word := range m.bits {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return string(key)
}

// ByVariable maps each variable of an engine to a literal of a graph.
type ByVariable = logic.Translation[Lit, circuit.Lit]

// Decider turns a list of moves, each winning under its condition, into functions
// that play the first whose condition holds. It spends gates only where a
// variable's value differs from the move before.
type Decider struct {
	graph     *circuit.Graph
	functions ByVariable
	// open holds where no condition so far does.
	open circuit.Lit
	last map[Var]Lit
}

// NewDecider returns a decider that sets functions.
func NewDecider(g *circuit.Graph, functions ByVariable) *Decider {
	return &Decider{graph: g, functions: functions, open: circuit.True, last: map[Var]Lit{}}
}

// Add appends a move to the list.
func (d *Decider) Add(condition circuit.Lit, move Move) {
	for i, v := range move.Vars {
		l := move.Lit(i)
		switch last, set := d.last[v]; {
		case !set:
			d.functions[v] = circuit.True.NotIf(l.Negative())
		case last != l:
			d.functions[v] = d.graph.Or(d.functions.Of(l), d.open).NotIf(l.Negative())
		default:
			continue
		}
		d.last[v] = l
	}
	d.open = d.graph.And(d.open, condition.Not())
}
