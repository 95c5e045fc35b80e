package cofactor

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
)

// matrix is the formula that the player of the innermost block must make true, stored as a set of
// conjuncts. It tracks which gates are still in use ("live"), and which gates read each node. So
// eliminating a variable costs only as much as the part of the circuit that reads the variable.
type matrix struct {
	builder
	// conjuncts lists every literal that has ever been a conjunct of the matrix. isConjunct is true
	// for the literals that are still conjuncts.
	conjuncts  []circuit.Lit
	isConjunct []bool
	nodes      []usage
	// readings stores the entries of the nodes' fanout lists, which are linked lists. The index 0
	// marks the end of a list.
	readings []reading
	// size is the number of conjuncts, plus the total number of inputs of the gates that are still
	// in use.
	size int
	// changed lists the variables that are now read by fewer gates or conjuncts than before. The
	// caller empties the list.
	changed []circuit.Node

	// walk is the serial number of the latest graph traversal by findCone or findComponent.
	walk  uint32
	cone  []circuit.Node
	path  []reading
	stack []circuit.Node
}

// usage records which gates and conjuncts read one node of the circuit.
type usage struct {
	// references counts the conjuncts and the gates in use that read the node. The node itself is
	// in use ("live") while the count is positive.
	references int32
	// firstReading is the index in matrix.readings at which the list of the node's fanout gates
	// starts. The list may include gates that are no longer in use.
	firstReading int32
	// walk is the serial number of the latest graph traversal that has reached the node.
	walk uint32
	// linked is true once the node has been added to the fanout list of each of its inputs.
	linked bool
}

type reading struct {
	gate circuit.Node
	next int32
}

// newMatrix returns a matrix that holds the conjuncts of `goal`. The matrix adds new gates to the
// graph g, which must be structurally hashed.
func newMatrix(g *circuit.Graph, goal circuit.Lit, meter *work.Meter) *matrix {
	m := &matrix{builder: builder{Graph: g, meter: meter}, readings: make([]reading, 1)}
	m.require(goal)
	m.joinXors()
	return m
}

// joinXors replaces each pair of conjuncts ¬(p ∧ q) and ¬(¬p ∧ ¬q) by the one conjunct p ⊕ q.
func (m *matrix) joinXors() {
	for _, l := range m.conjuncts {
		inputs := m.Inputs(l.Node())
		isClause := m.isConjunct[l] && l.Negative() && len(inputs) == 2
		if !isClause || !m.Has(inputs[0].Not(), inputs[1].Not()) {
			continue
		}
		if twin := m.Or(inputs...); m.isConjunct[twin] {
			m.replace([]circuit.Lit{l, twin}, m.and(l, twin))
		}
	}
}

// goal returns one literal for the whole matrix: the conjunction of its current conjuncts.
func (m *matrix) goal() circuit.Lit {
	var current []circuit.Lit
	for _, l := range m.conjuncts {
		if m.isConjunct[l] {
			current = append(current, l)
		}
	}
	return m.and(current...)
}

func (m *matrix) isFalse() bool { return m.isConjunct[circuit.False] }

func (m *matrix) isLive(n circuit.Node) bool { return m.nodes[n].references > 0 }

// require splits `goal` into its conjuncts, and adds them to the matrix. An XOR gate is kept as one
// conjunct, because the XOR may be the definition of a variable.
func (m *matrix) require(goal circuit.Lit) {
	m.isConjunct = logic.Extend(m.isConjunct, 2*m.Len())
	m.startWalk()
	for queue := []circuit.Lit{goal}; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		n := l.Node()
		m.meter.Add(2)
		switch {
		case l == circuit.True || m.isConjunct[l]:
		case m.isConjunct[l.Not()]:
			queue = append(queue, circuit.False)
		case l.Negative() || !m.IsGate(n) || m.isXor(n):
			m.isConjunct[l] = true
			m.conjuncts = append(m.conjuncts, l)
			m.size++
			m.reference(n)
		case !m.isReached(n):
			m.nodes[n].walk = m.walk
			queue = append(queue, m.Inputs(n)...)
		}
	}
}

// replace removes the conjuncts listed in `old` from the matrix. In their place it adds the
// conjuncts of `by`.
func (m *matrix) replace(old []circuit.Lit, by circuit.Lit) {
	for _, l := range old {
		m.isConjunct[l] = false
		m.size--
	}
	// The new conjuncts are added before the old conjuncts are released. A gate that both old and
	// new conjuncts read then keeps a positive reference count throughout.
	m.require(by)
	for _, l := range old {
		m.release(l.Node())
	}
}

func (m *matrix) reference(root circuit.Node) {
	for m.stack = append(m.stack[:0], root); len(m.stack) > 0; {
		n := m.pop()
		m.nodes[n].references++
		if m.nodes[n].references > 1 {
			continue
		}
		m.size += len(m.Inputs(n))
		m.meter.Add(2 * len(m.Inputs(n)))
		for _, l := range m.Inputs(n) {
			m.stack = append(m.stack, l.Node())
			if !m.nodes[n].linked {
				input := &m.nodes[l.Node()]
				m.readings = append(m.readings, reading{gate: n, next: input.firstReading})
				input.firstReading = int32(len(m.readings) - 1)
			}
		}
		m.nodes[n].linked = true
	}
}

func (m *matrix) release(root circuit.Node) {
	for m.stack = append(m.stack[:0], root); len(m.stack) > 0; {
		n := m.pop()
		m.nodes[n].references--
		if m.IsVariable(n) {
			m.changed = append(m.changed, n)
		}
		if m.isLive(n) {
			continue
		}
		m.size -= len(m.Inputs(n))
		m.meter.Add(len(m.Inputs(n)))
		for _, l := range m.Inputs(n) {
			m.stack = append(m.stack, l.Node())
		}
	}
}

func (m *matrix) pop() circuit.Node {
	n := m.stack[len(m.stack)-1]
	m.stack = m.stack[:len(m.stack)-1]
	return n
}

// startWalk begins a new traversal of the circuit. Afterwards, isReached is false for every node.
func (m *matrix) startWalk() {
	m.nodes = logic.Extend(m.nodes, m.Len())
	m.walk++
}

// isReached reports whether the latest traversal of the circuit has reached the node n. After
// findCone for a variable x, it reports whether n depends on x.
func (m *matrix) isReached(n circuit.Node) bool { return m.nodes[n].walk == m.walk }

// findCone sets m.cone to the variable x and the live gates that read x directly or indirectly.
// Each node comes after its inputs. The cost is the number of edges within the cone. Once the cost
// exceeds `limit`, findCone returns and leaves the cone incomplete.
func (m *matrix) findCone(x circuit.Node, limit int) (cost int) {
	m.startWalk()
	m.cone = m.cone[:0]
	m.nodes[x].walk = m.walk
	m.path = append(m.path[:0], reading{gate: x, next: m.nodes[x].firstReading})
	for len(m.path) > 0 && cost <= limit {
		top := &m.path[len(m.path)-1]
		if top.next == 0 {
			m.cone = append(m.cone, top.gate)
			m.path = m.path[:len(m.path)-1]
			continue
		}
		reader := m.readings[top.next].gate
		top.next = m.readings[top.next].next
		m.meter.Add(1)
		if !m.isLive(reader) {
			continue
		}
		cost++
		if !m.isReached(reader) {
			m.nodes[reader].walk = m.walk
			m.path = append(m.path, reading{gate: reader, next: m.nodes[reader].firstReading})
		}
	}
	slices.Reverse(m.cone)
	return cost
}

// findComponent sets m.cone to the nodes that are connected to the variable x, in topological
// order. A connecting path may follow wires in both directions. All nodes on the path must still be
// in use, and must have a level of at least `level`.
func (m *matrix) findComponent(x circuit.Node, level logic.Level) {
	m.startWalk()
	m.cone = m.cone[:0]
	visit := func(n circuit.Node) {
		m.meter.Add(2)
		if m.isLive(n) && !m.isReached(n) && m.Level(n.Pos()) >= level {
			m.nodes[n].walk = m.walk
			m.cone = append(m.cone, n)
		}
	}
	visit(x)
	for i := 0; i < len(m.cone); i++ {
		for _, l := range m.Inputs(m.cone[i]) {
			visit(l.Node())
		}
		for at := m.nodes[m.cone[i]].firstReading; at != 0; at = m.readings[at].next {
			visit(m.readings[at].gate)
		}
	}
	slices.Sort(m.cone)
}

// conjunctsInCone returns the conjuncts whose nodes are in m.cone.
func (m *matrix) conjunctsInCone() (conjuncts []circuit.Lit) {
	for _, n := range m.cone {
		for _, l := range n.Lits() {
			if m.isConjunct[l] {
				conjuncts = append(conjuncts, l)
			}
		}
	}
	return conjuncts
}
