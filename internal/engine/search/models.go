package search

// This file builds a short cube from an assignment that satisfies the circuit. It walks down from
// the conjuncts of the output. For a true AND gate, the cube must imply the values of all inputs.
// For a false AND gate, one false input is enough.

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// models holds the data that is needed to build a cube from an assignment that satisfies the
// circuit.
type models struct {
	// options lists, for each AND gate, the negations of the gate's inputs. A cube can use any one
	// of them to show that the gate is false. The literals that keep the cube most general come
	// first.
	options [][]option
	// gates caches, for each AND gate, the false inputs that earlier cubes used to show that the
	// gate is false. It is indexed by node. Only the gates that have a variable in the search have
	// an entry.
	gates []falseGate

	// cubes counts the cubes built so far. The count also serves as the serial number of the cube
	// that is being built.
	cubes uint32
	// justifiedIn is indexed by the literals of the existential player's encoding. Cubes are
	// numbered as they are built, and each entry is the number of the latest cube that was made to
	// imply the literal.
	justifiedIn []uint32
	// omitsReducible is true if the current cube leaves out the literals that existential
	// reduction would remove.
	omitsReducible bool
	// undecided lists the false gates for which the cube still needs a false input to be chosen.
	undecided []*falseGate
	// pending is the work stack of `justify`. It holds true literals that the cube under
	// construction still has to imply.
	pending []circuit.Lit
	// cube holds the cube that is being built. It is stored negated, as a disjunction of false
	// literals.
	cube Loss
}

// falseGate caches how earlier cubes showed that an AND gate is false. A cube does that by implying
// the negation of one input. `last` and `other` are the negations of two inputs that were false
// when an earlier cube was built. Usually one of these two inputs is still false, and the gate's
// remaining inputs need not be examined.
type falseGate struct {
	gate        circuit.Node
	last, other game.Lit
	// lastIsOmitted is true if the cube leaves out the literal `last`, because existential
	// reduction would remove the literal anyway.
	lastIsOmitted bool
}

// option is one way for a cube to show that an AND gate is false: the negation of one of the gate's
// inputs. `node` holds that negation as a literal of the circuit, and `lit` holds it as a literal
// of the search.
type option struct {
	node circuit.Lit
	lit  game.Lit
	cost cost
}

// cost ranks the false inputs of a false AND gate, when one of these inputs must be chosen for a
// cube. Choosing inputs of lower cost gives a more general cube.
type cost uint32

const (
	// reducible is the cost of adding to a cube an existential variable of the cube's innermost
	// level. It is the lowest cost, because existential reduction removes such a variable from the
	// cube.
	reducible cost = iota
	// existential is the cost of adding to a cube an existential variable that is outer to the
	// cube's innermost level. The cost is low, because only universal literals limit the universal
	// moves to which a cube applies.
	existential
	// byDepth is the base cost of putting a universal variable or a gate into a cube. The full cost
	// is byDepth plus the decision level of the literal.
	byDepth
)

func (e *encoding) prepareModels() {
	m := &e.models
	m.options = make([][]option, e.Len())
	m.gates = make([]falseGate, e.Len())
	m.justifiedIn = make([]uint32, len(e.values))
	m.cube.Loser = Universal

	// Each gate gets a list with one entry (an option) for each of its inputs. All these lists are
	// slices of one array.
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

// cheaperFirst is the comparison function that sorts a gate's inputs by the cost of putting them
// into a cube. Of two existential variables the inner one comes first, because existential
// reduction can remove the inner variable sooner.
func (e *encoding) cheaperFirst(a, b option) int {
	if a.cost == existential && b.cost == existential {
		return cmp.Compare(e.level(b.lit), e.level(a.lit))
	}
	return cmp.Compare(a.cost, b.cost)
}

// cubeOf builds a cube of currently true literals that implies all conjuncts of the stage s. It
// returns the constraint ¬cube ∨ s.gate, or just ¬cube if s has no gate.
//
// The cube is found by walking from the conjuncts toward the circuit's inputs. If the walk meets a
// gate for which the universal player has a variable, it puts that variable into the cube and goes
// no deeper. Such a cube applies to more assignments than a cube that lists the gate's inputs.
func (e *encoding) cubeOf(s *stage) *Loss {
	m := &e.models
	m.cubes++
	m.cube.Lits = m.cube.Lits[:0]
	m.undecided = m.undecided[:0]
	isLastStage := s.gate == game.NoLit
	if !isLastStage {
		m.cube.Lits = append(m.cube.Lits, s.gate)
	}
	// The cube normally omits the literals of the innermost level, because existential reduction
	// would remove them anyway. There are two exceptions. A certificate needs these literals. An
	// incremental query needs them if the innermost level is level 0, whose variables the query
	// asks about.
	queriesInnermost := e.incremental && e.innermost == 0
	m.omitsReducible = isLastStage && e.Observer == nil && !queriesInnermost

	for _, l := range s.units {
		e.justify(l)
	}
	// To imply that an AND gate is false, the cube must imply that one input is false. If several
	// inputs are false, the choice waits until all other gates have been handled. By then the cube
	// often implies that one of these inputs is false, and needs no further literal.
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

// isJustified reports whether the cube that is being built already implies l. The literal l stands
// for a variable or a gate in the existential player's encoding of the circuit.
func (m *models) isJustified(l game.Lit) bool { return m.justifiedIn[l] == m.cubes }

// justify extends the cube that is being built, so that the cube implies the true literal `root`. A
// false AND gate needs only one of its false inputs. justify leaves that choice for later, and
// appends the gate to models.undecided.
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

// chooseInput extends the cube so that it implies that the AND gate c is false. It picks the false
// input that keeps the cube most general. If mayWait is set and the gate has several false inputs,
// the choice is put off, and the gate is appended to models.undecided.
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
