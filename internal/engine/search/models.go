package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/core/circuit"
)

// models reads short cubes off the assignments that satisfy the circuit.
type models struct {
	// options has, by node, the ways to make a gate false, cheapest first.
	options [][]option

	justified []uint32 // by node: the last cube that accounts for it
	cubes     uint32
	// omitsFree tells that the cube does without free literals.
	omitsFree bool
	undecided []circuit.Node
	pending   []circuit.Lit
	cube      Loss
}

// option is the negation of a gate's input, in the circuit and in the search.
type option struct {
	node circuit.Lit
	lit  logic.Lit
	cost cost
}

// cost ranks what a cube can rest on.
type cost uint32

const (
	// free is the last move of the stage, which reduction would remove.
	free cost = iota
	// existentialMove leaves the universal player's moves open.
	existentialMove
	// Anything else costs more the later it was assigned.
	other
)

func (e *encoding) prepareModels() {
	m := &e.models
	m.options, m.justified, m.cube.Loser = make([][]option, e.Len()), make([]uint32, e.Len()), Universal
	all := make([]option, 0, e.Edges())
	prepare := func(n circuit.Node, last logic.Level) {
		start := len(all)
		for _, l := range e.Inputs(n) {
			o := option{l.Not(), e.lits[Existential].Of(l.Not()), other}
			if level := e.Level(l); !e.IsGate(l.Var()) && level == last {
				o.cost = free
			} else if !e.IsGate(l.Var()) && !level.Universal() {
				o.cost = existentialMove
			}
			all = append(all, o)
		}
		m.options[n] = all[start:]
		slices.SortStableFunc(m.options[n], func(a, b option) int { return int(a.cost) - int(b.cost) })
	}
	for n := range e.Nodes() {
		if e.IsGate(n) && e.lits[Existential][n] != logic.NoLit {
			prepare(n, e.innermost)
		}
	}
	for _, s := range e.stages {
		for _, n := range s.clauses {
			prepare(n, s.level)
		}
	}
}

// cover returns the constraint that a stage's conjuncts hold, and so its gate if it has one, under some of
// the current values. It stops at the gates that the universal player has, which say more than the values
// below them.
func (e *encoding) cover(s *stage) *Loss {
	m := &e.models
	m.cubes++
	m.cube.Lits, m.undecided = m.cube.Lits[:0], m.undecided[:0]
	if s.gate != logic.NoLit {
		m.cube.Lits = append(m.cube.Lits, s.gate)
	}
	// A certificate needs the last move too, and so does a question about that.
	m.omitsFree = s.gate == logic.NoLit && e.Observer == nil && (!e.questioned || e.innermost > 0)
	for _, l := range s.units {
		e.justify(l)
	}
	// Real choices are put off, since what is needed anyway often settles them.
	e.meter.Add(len(s.clauses) / 4)
	for i, n := range s.clauses {
		if l := s.lastFree[i]; l == logic.NoLit || e.values[l] != logic.True {
			s.lastFree[i] = e.choose(n, true)
		}
	}
	for i := 0; i < len(m.undecided); i++ {
		e.choose(m.undecided[i], false)
	}
	return &m.cube
}

// justify accounts for a true literal.
func (e *encoding) justify(l circuit.Lit) {
	m := &e.models
	for m.pending = append(m.pending, l); len(m.pending) > 0; {
		l, m.pending = m.pending[len(m.pending)-1], m.pending[:len(m.pending)-1]
		n := l.Var()
		if m.justified[n] == m.cubes {
			continue
		}
		m.justified[n] = m.cubes
		e.meter.Add(2)
		switch {
		case e.lits[Universal][n] != logic.NoLit:
			m.cube.Lits = append(m.cube.Lits, e.lits[Universal].Of(l).Not())
		case l.Negative():
			m.undecided = append(m.undecided, n)
		default:
			m.pending = append(m.pending, e.Inputs(n)...)
		}
	}
}

// choose accounts for a false gate by one of its false inputs. It returns that if it is
// free, and else NoLit.
func (e *encoding) choose(n circuit.Node, mayWait bool) logic.Lit {
	m, values := &e.models, e.values
	best, choices := option{}, 0
	for i, o := range m.options[n] {
		if values[o.lit] != logic.True {
			continue
		}
		if o.cost == free && m.omitsFree {
			e.meter.Add(2 + i/2)
			return o.lit
		}
		if m.justified[o.node.Var()] == m.cubes {
			e.meter.Add(2 + i/2)
			return logic.NoLit
		}
		if o.cost == other {
			o.cost += cost(e.depthOf(o.lit))
		}
		if choices == 0 || o.cost < best.cost {
			best = o
		}
		choices++
	}
	e.meter.Add(1 + len(m.options[n])/2)
	if mayWait && choices > 1 {
		m.undecided = append(m.undecided, n)
	} else {
		e.justify(best.node)
	}
	return logic.NoLit
}
