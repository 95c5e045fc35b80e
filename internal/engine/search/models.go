package search

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// models reads short cubes off the assignments that satisfy the circuit.
type models struct {
	// options has, by node, the ways to make a gate false, cheapest first.
	options [][]option
	// gates has, by node, the choice for a gate that is no conjunct.
	gates []choice

	// justified has, by literal of the existential player, the last cube that accounts for it.
	justified []uint32
	cubes     uint32
	// omitsFree tells that the cube does without free literals.
	omitsFree bool
	undecided []*choice
	pending   []circuit.Lit
	cube      Loss
}

// choice is a false gate that a cube must account for. It remembers two options that were true, which
// mostly spares a look at the others.
type choice struct {
	gate        circuit.Node
	last, other game.Lit
	// isFree tells that last is free, and omitted.
	isFree bool
}

// option is the negation of a gate's input, in the circuit and in the search.
type option struct {
	node circuit.Lit
	lit  game.Lit
	cost cost
}

// cost ranks what a cube can rest on.
type cost uint32

const (
	// free is the last move of the stage, which reduction would remove.
	free cost = iota
	// existentialMove leaves the universal player's moves open. The later it is, the sooner it is reduced.
	existentialMove
	// Anything else costs more the later it was assigned.
	later
)

func (e *encoding) prepareModels() {
	m := &e.models
	m.options, m.gates = make([][]option, e.Len()), make([]choice, e.Len())
	m.justified = make([]uint32, len(e.values))
	m.cube.Loser = Universal
	all := make([]option, 0, e.Edges())
	prepare := func(n circuit.Node, last logic.Level) choice {
		start := len(all)
		for _, l := range e.Inputs(n) {
			o := option{l.Not(), e.lits[Existential].Of(l.Not()), later}
			if level := e.Level(l); !e.IsGate(l.Node()) && level == last {
				o.cost = free
			} else if !e.IsGate(l.Node()) && !level.Universal() {
				o.cost = existentialMove
			}
			all = append(all, o)
		}
		m.options[n] = all[start:]
		slices.SortStableFunc(m.options[n], func(a, b option) int {
			if a.cost == existentialMove && b.cost == existentialMove {
				return cmp.Compare(e.level(b.lit), e.level(a.lit))
			}
			return cmp.Compare(a.cost, b.cost)
		})
		return choice{gate: n, last: all[start].lit, other: all[start].lit}
	}
	for n := range e.Nodes() {
		if e.IsGate(n) && e.lits[Existential][n] != game.NoLit {
			m.gates[n] = prepare(n, e.innermost)
		}
	}
	for _, s := range e.stages {
		for i, c := range s.clauses {
			s.clauses[i] = prepare(c.gate, s.level)
		}
	}
}

// cubeOf returns the constraint that a stage's conjuncts hold, and so its gate if it has one, under some of
// the current values. It stops at the gates that the universal player has, which say more than the values
// below them.
func (e *encoding) cubeOf(s *stage) *Loss {
	m := &e.models
	m.cubes++
	m.cube.Lits = m.cube.Lits[:0]
	m.undecided = m.undecided[:0]
	if s.gate != game.NoLit {
		m.cube.Lits = append(m.cube.Lits, s.gate)
	}
	// A certificate needs the last move too, and so does a question about that.
	m.omitsFree = s.gate == game.NoLit && e.Observer == nil && (!e.questioned || e.innermost > 0)
	for _, l := range s.units {
		e.justify(l)
	}
	// A gate with several false inputs is put off, since the literals that the cube needs anyway often account for it.
	e.meter.Add(len(s.clauses) / 2)
	for i := range s.clauses {
		switch c := &s.clauses[i]; {
		case e.values[c.last] != logic.True:
			e.choose(c, true)
		case c.isFree || m.justified[c.last] == m.cubes:
		case c.other != c.last && e.values[c.other] == logic.True:
			m.undecided = append(m.undecided, c)
		default:
			e.choose(c, true)
		}
	}
	for i := 0; i < len(m.undecided); i++ {
		if c := m.undecided[i]; m.justified[c.last] != m.cubes && m.justified[c.other] != m.cubes {
			e.choose(c, false)
		}
	}
	e.meter.Add(len(m.undecided) / 2)
	return &m.cube
}

// justify accounts for a true literal.
func (e *encoding) justify(l circuit.Lit) {
	m := &e.models
	for m.pending = append(m.pending, l); len(m.pending) > 0; {
		l = m.pending[len(m.pending)-1]
		m.pending = m.pending[:len(m.pending)-1]
		n := l.Node()
		stamp := &m.justified[e.lits[Existential].Of(l)]
		if *stamp == m.cubes {
			continue
		}
		*stamp = m.cubes
		e.meter.Add(2)
		switch {
		case e.lits[Universal][n] != game.NoLit:
			m.cube.Lits = append(m.cube.Lits, e.lits[Universal].Of(l).Not())
		case l.Negative():
			m.undecided = append(m.undecided, &m.gates[n])
		default:
			m.pending = append(m.pending, e.Inputs(n)...)
		}
	}
}

// choose accounts for a false gate by one of its false inputs.
func (e *encoding) choose(c *choice, mayWait bool) {
	m := &e.models
	values := e.values
	best := option{lit: game.NoLit}
	other := game.NoLit
	for i, o := range m.options[c.gate] {
		if values[o.lit] != logic.True {
			continue
		}
		c.isFree = o.cost == free && m.omitsFree
		if c.isFree || m.justified[o.lit] == m.cubes {
			e.meter.Add(2 + i/2)
			if o.lit != c.last {
				c.last, c.other = o.lit, c.last
			}
			return
		}
		if o.cost == later {
			o.cost += cost(e.depthOf(o.lit))
		}
		if best.lit == game.NoLit || o.cost < best.cost {
			best, other = o, best.lit
		} else {
			other = o.lit
		}
	}
	e.meter.Add(1 + len(m.options[c.gate])/2)
	c.last = best.lit
	if other != game.NoLit {
		c.other = other
	}
	if mayWait && other != game.NoLit {
		m.undecided = append(m.undecided, c)
	} else {
		e.justify(best.node)
	}
}
