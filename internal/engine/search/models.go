package search

// This file reads a short cube off an assignment that satisfies the circuit. It walks down from the
// conjuncts: a true gate is justified by all its inputs, and a false gate by one false input.

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// models is the state for building cubes.
type models struct {
	// options lists, for each gate, the ways to justify that the gate is false, cheapest first.
	options [][]option
	// gates holds, by node, the inputs that last justified each false gate. Only gates that have a
	// variable in the search have an entry.
	gates []falseGate

	// cubes counts the cubes built so far, and so is the number of the current cube.
	cubes uint32
	// justifiedIn gives, for each literal of the existential player, the last cube that justified it.
	justifiedIn []uint32
	// omitsReducible is true if the current cube leaves out the literals that existential
	// reduction would remove.
	omitsReducible bool
	// undecided lists the false gates for which no input has been chosen yet.
	undecided []*falseGate
	// pending lists the true literals that justify has still to visit.
	pending []circuit.Lit
	// cube is the negation of the current cube.
	cube Loss
}

// falseGate is an AND gate whose value false a cube may have to justify by a false input. last and
// other are the negations of two inputs that were false when an earlier cube was built. One of
// these inputs is usually still false, so the gate's other inputs need not be examined.
type falseGate struct {
	gate        circuit.Node
	last, other game.Lit
	// lastIsOmitted is true if existential reduction would remove the literal last, which is
	// therefore left out of the cube.
	lastIsOmitted bool
}

// option is the negation of one of a gate's inputs, as a literal of the circuit and of the search.
type option struct {
	node circuit.Lit
	lit  game.Lit
	cost cost
}

// cost ranks the inputs by which a cube can justify a false gate. A cube made of cheaper literals
// is more general.
type cost uint32

const (
	// reducible is the cost of an existential variable at the level for which the cube is built.
	// Existential reduction removes such a variable from the cube.
	reducible cost = iota
	// existential is the cost of an existential variable that reduction does not remove at once.
	// Such a variable does not restrict the universal moves that the cube covers.
	existential
	// byDepth is the base cost of a universal variable or a gate. The literal's decision level is
	// added to it.
	byDepth
)

func (e *encoding) prepareModels() {
	m := &e.models
	m.options = make([][]option, e.Len())
	m.gates = make([]falseGate, e.Len())
	m.justifiedIn = make([]uint32, len(e.values))
	m.cube.Loser = Universal

	// All gates' options share one array.
	all := make([]option, 0, e.Edges())
	prepare := func(n circuit.Node, stageLevel logic.Level) falseGate {
		start := len(all)
		for _, l := range e.Inputs(n) {
			lit := e.lits[Existential].Of(l.Not())
			all = append(all, option{node: l.Not(), lit: lit, cost: e.costOf(l, stageLevel)})
		}
		m.options[n] = all[start:]
		slices.SortStableFunc(m.options[n], e.cheaperFirst)
		return falseGate{gate: n, last: all[start].lit, other: all[start].lit}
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

func (e *encoding) costOf(l circuit.Lit, stageLevel logic.Level) cost {
	switch {
	case e.IsGate(l.Node()):
		return byDepth
	case e.Level(l) == stageLevel:
		return reducible
	case e.Level(l).Universal():
		return byDepth
	default:
		return existential
	}
}

// cheaperFirst orders options by cost. Of two existential variables the inner one comes first,
// because existential reduction can remove the inner variable sooner.
func (e *encoding) cheaperFirst(a, b option) int {
	if a.cost == existential && b.cost == existential {
		return cmp.Compare(e.level(b.lit), e.level(a.lit))
	}
	return cmp.Compare(a.cost, b.cost)
}

// cubeOf returns the negation of a cube of currently true literals that imply the conjuncts of the
// stage s. If s has a gate for these conjuncts, the returned constraint says that the cube implies
// the gate. The walk down the circuit stops at each gate for which the universal player has a
// variable, since a gate is more general than the values of its inputs.
func (e *encoding) cubeOf(s *stage) *Loss {
	m := &e.models
	m.cubes++
	m.cube.Lits = m.cube.Lits[:0]
	m.undecided = m.undecided[:0]
	isLastStage := s.gate == game.NoLit
	if !isLastStage {
		m.cube.Lits = append(m.cube.Lits, s.gate)
	}
	// The cube omits the literals of the innermost level, which reduction would remove anyway. It
	// must keep them for a certificate, or for an incremental query whose variables are at that
	// level.
	queriesInnermost := e.incremental && e.innermost == 0
	m.omitsReducible = isLastStage && e.Observer == nil && !queriesInnermost

	for _, l := range s.units {
		e.justify(l)
	}
	// A false gate with several false inputs is justified last, because the literals that the cube
	// needs anyway often include one of those inputs.
	e.meter.Add(len(s.clauses) / 2)
	for i := range s.clauses {
		switch c := &s.clauses[i]; {
		case !e.isTrue(c.last):
			e.chooseInput(c, true)
		case c.lastIsOmitted || m.isJustified(c.last):
		case c.other != c.last && e.isTrue(c.other):
			m.undecided = append(m.undecided, c)
		default:
			e.chooseInput(c, true)
		}
	}
	for i := 0; i < len(m.undecided); i++ {
		if c := m.undecided[i]; !m.isJustified(c.last) && !m.isJustified(c.other) {
			e.chooseInput(c, false)
		}
	}
	e.meter.Add(len(m.undecided) / 2)
	return &m.cube
}

// isJustified reports whether the current cube already implies a literal of the existential player.
func (m *models) isJustified(l game.Lit) bool { return m.justifiedIn[l] == m.cubes }

// justify extends the cube so that it implies a true literal. False gates that it meets on the way
// are added to undecided.
func (e *encoding) justify(root circuit.Lit) {
	m := &e.models
	m.pending = append(m.pending, root)
	for len(m.pending) > 0 {
		l := m.pending[len(m.pending)-1]
		m.pending = m.pending[:len(m.pending)-1]
		lit := e.lits[Existential].Of(l)
		if m.isJustified(lit) {
			continue
		}
		m.justifiedIn[lit] = m.cubes
		e.meter.Add(2)
		switch n := l.Node(); {
		case e.lits[Universal][n] != game.NoLit:
			m.cube.Lits = append(m.cube.Lits, e.lits[Universal].Of(l).Not())
		case l.Negative():
			m.undecided = append(m.undecided, &m.gates[n])
		default:
			m.pending = append(m.pending, e.Inputs(n)...)
		}
	}
}

// chooseInput justifies a false gate by its cheapest false input. If mayWait is set and the gate has
// several false inputs, the gate is added to undecided instead.
func (e *encoding) chooseInput(c *falseGate, mayWait bool) {
	m := &e.models
	values := e.values
	best := option{lit: game.NoLit}
	other := game.NoLit
	for i, o := range m.options[c.gate] {
		if values[o.lit] != logic.True {
			continue
		}
		c.lastIsOmitted = o.cost == reducible && m.omitsReducible
		if c.lastIsOmitted || m.isJustified(o.lit) {
			e.meter.Add(2 + i/2)
			if o.lit != c.last {
				c.other = c.last
				c.last = o.lit
			}
			return
		}
		if o.cost == byDepth {
			o.cost += cost(e.depthOf(o.lit))
		}
		if best.lit == game.NoLit || o.cost < best.cost {
			other = best.lit
			best = o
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
