package guess

// This file guesses functions for a player's variables by unification. Wherever the circuit
// compares an inner node with an outer node, the matcher tries to make the cones of the two nodes
// equal. It walks down both cones at once, and pairs the operands that look most alike. The guess
// for a variable is the outer node that the variable was paired with.

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
)

// widest is the most operands that a gate may have for its operands to be paired. The limit exists
// because pairing takes quadratic time.
const widest = 64

// pair is a unification goal: the literal `own` should compute the same function as the literal
// `outer`. `own` reads the variables whose functions are being guessed.
type pair struct {
	own, outer circuit.Lit
	// signed is true if `own` should equal `outer`. It is false if the sign is unknown, so that
	// `own` should equal either `outer` or its negation.
	signed bool
}

// comparisons finds the equality tests in a structurally hashed circuit. The nodes a and b are
// tested for equality if the circuit has both gates a ∧ b and ¬a ∧ ¬b. The result has the pair (a,
// b) for each test in which a is inner to b, and the level of a belongs to `player`. `player` is 0
// for the existential player and 1 for the universal player.
func comparisons(c circuit.Circuit, player logic.Level) (pairs []pair) {
	polarities := c.Polarities()
	for n := range c.Nodes() {
		inputs := c.Inputs(n)
		if len(inputs) != 2 || polarities[n] == 0 || inputs[0].Negative() {
			continue
		}
		own := inputs[0]
		outer := inputs[1]
		if c.Level(own) < c.Level(outer) {
			own, outer = outer, own
		}
		if c.Level(own) == c.Level(outer) || c.Level(own)&1 != player {
			continue
		}
		if !c.Has(inputs[0].Not(), inputs[1].Not()) {
			continue
		}
		// The circuit compares `own` with `outer` by the two gates own ∧ outer and ¬own ∧ ¬outer. A
		// player who wants one of these gates to be true needs own = outer. A player who wants both
		// gates to be false needs own ≠ outer.
		wantsGateTrue := (polarities[n] == circuit.Positive) != player.Universal()
		signed := polarities[n] != circuit.Both
		pairs = append(pairs, pair{own: own, outer: outer.NotIf(!wantsGateTrue), signed: signed})
	}
	return pairs
}

// matcher holds the state of one attempt to guess a player's functions by unifying inner nodes of
// the circuit with outer nodes.
type matcher struct {
	*view
	meter  *work.Meter
	player logic.Level
	// partner maps a node to the outer literal that unification has matched it with, and that the
	// node should therefore equal. The entry is NoLit for a node without a match.
	partner circuit.Image
	// signed[n] is true if the node n should equal partner[n]. It is false if the sign is unknown,
	// so that n should equal either partner[n] or ¬partner[n].
	signed []bool
	// pending lists the gates that have been matched with another gate, but whose operands have not
	// been matched yet. `ambiguous` lists the gates that were put off, because several ways to
	// match their operands looked equally good.
	pending, ambiguous []circuit.Node
}

// match guesses functions for the player's variables. The result is indexed by node. The entry of a
// variable is the literal of an outer variable or gate that the variable should copy. The entry is
// NoLit for a node without a guess.
func match(v *view, player logic.Level, pairs []pair, meter *work.Meter) circuit.Image {
	m := &matcher{view: v, meter: meter, player: player, signed: make([]bool, v.Len())}
	m.partner = make(circuit.Image, v.Len())
	for n := range m.partner {
		m.partner[n] = circuit.NoLit
	}
	for _, p := range pairs {
		m.unify(p)
	}
	for len(m.pending)+len(m.ambiguous) > 0 && !meter.Spent() {
		// Gates whose operands can be paired in several equally good ways are handled last, because
		// pairing the other gates may break the tie.
		if len(m.pending) > 0 {
			n := m.pending[0]
			m.pending = m.pending[1:]
			m.pairOperands(n, true)
		} else {
			n := m.ambiguous[0]
			m.ambiguous = m.ambiguous[1:]
			m.pairOperands(n, false)
		}
	}
	for n := range v.Nodes() {
		if v.IsGate(n) {
			m.partner[n] = circuit.NoLit
		}
	}
	return m.partner
}

// unify records in m.partner that the literal p.own should equal the literal p.outer. It does
// nothing if no substitution can make the two literals equal. If p.own has been matched before, the
// earlier match stays, and unify can only fix its sign.
func (m *matcher) unify(p pair) {
	n := p.own.Node()
	partner := p.outer.NotIf(p.own.Negative())
	if !m.mayPair(n, partner.Node()) {
		return
	}
	if m.kinds[n] == conjunction {
		// Two AND gates are made equal by making their inputs equal, and that cannot make one gate
		// the negation of the other. So an AND gate is always matched with the positive literal of
		// the other gate.
		partner = partner.Node().Pos()
		p.signed = true
	}
	isNew := m.partner[n] == circuit.NoLit
	learnsSign := !isNew && m.partner[n].Node() == partner.Node() && p.signed && !m.signed[n]
	if !isNew && !learnsSign {
		return
	}
	m.partner[n] = partner
	m.signed[n] = p.signed
	if m.kinds[n] != variable {
		m.pending = append(m.pending, n)
	}
}

// mayPair reports whether the node `own` could become equal to the node `outer` if functions were
// substituted for the variables of the player m.player.
func (m *matcher) mayPair(own, outer circuit.Node) bool {
	level := m.Level(own.Pos())
	if m.kinds[own] == 0 || level <= m.Level(outer.Pos()) {
		return false
	}
	if m.kinds[own] == variable {
		return level&1 == m.player
	}
	return m.kinds[own] == m.kinds[outer] && len(m.operands(own)) == len(m.operands(outer))
}

// score rates how well the nodes `own` and `outer` match each other. A higher score is better. The
// score is negative if `own` cannot be made equal to `outer`.
func (m *matcher) score(own, outer circuit.Node) int {
	const certain = 1 << 10
	switch partner := m.partner[own]; {
	case own == outer || partner != circuit.NoLit && partner.Node() == outer:
		return certain
	case partner != circuit.NoLit || !m.mayPair(own, outer):
		return -1
	default:
		return m.likeness(own, outer)
	}
}

// pairOperands matches the operands of the gate n with the operands of the gate that n should
// equal. The most similar operands are matched first. If mayWait is set and there is a tie,
// pairOperands instead adds n to m.ambiguous, to be handled later.
func (m *matcher) pairOperands(n circuit.Node, mayWait bool) {
	own := m.operands(n)
	outer := m.operands(m.partner[n].Node())
	if len(own) > widest {
		return
	}
	// counterparts[i] is the operand of the outer gate that has been matched with the operand
	// own[i]. It is NoLit while own[i] has no match.
	counterparts := make([]circuit.Lit, len(own))
	for i := range counterparts {
		counterparts[i] = circuit.NoLit
	}
	taken := make([]bool, len(outer))
	for range own {
		i, j, isTie := m.bestPair(own, outer, counterparts, taken)
		if i < 0 {
			break
		}
		if isTie && mayWait {
			m.ambiguous = append(m.ambiguous, n)
			return
		}
		counterparts[i] = outer[j]
		taken[j] = true
	}
	if m.kinds[n] == parity && counterparts[0] != circuit.NoLit && counterparts[1] != circuit.NoLit {
		m.unifyParity(n, own, counterparts)
		return
	}
	for i, l := range own {
		if counterparts[i] != circuit.NoLit {
			m.unify(pair{own: l, outer: counterparts[i], signed: m.kinds[n] == conjunction})
		}
	}
}

// bestPair finds the most similar pair own[i], outer[j] among the operands that have no match yet.
// i is -1 if there is no such pair. isTie is true if another pair that shares an operand with this
// pair is just as similar.
func (m *matcher) bestPair(own, outer, counterparts []circuit.Lit, taken []bool) (i, j int, isTie bool) {
	m.meter.Add(4 * len(own) * len(outer))
	i = -1
	best := -1
	for a, l := range own {
		for b, k := range outer {
			if counterparts[a] != circuit.NoLit || taken[b] {
				continue
			}
			score := m.score(l.Node(), k.Node())
			if score > best {
				best = score
				i = a
				j = b
				isTie = false
			} else if score == best && (a == i || b == j) {
				isTie = true
			}
		}
	}
	return i, j, isTie
}

// unifyParity matches the operands of the XOR gate n with the operands of the XOR gate that n
// should equal. Negating both operands does not change an XOR, so the gates alone do not say
// whether matched operands are equal or opposite. knownFlip decides this for one pair of operands,
// and the sign of the other pair then follows.
func (m *matcher) unifyParity(n circuit.Node, own, outer []circuit.Lit) {
	first := 0
	flip, known := m.knownFlip(own[0], outer[0])
	if otherFlip, otherKnown := m.knownFlip(own[1], outer[1]); otherKnown && !known {
		first = 1
		flip = otherFlip
		known = true
	}
	second := 1 - first
	m.unify(pair{own: own[first], outer: outer[first].NotIf(flip), signed: known})
	secondFlip := flip != m.partner[n].Negative()
	m.unify(pair{own: own[second], outer: outer[second].NotIf(secondFlip), signed: known && m.signed[n]})
}

// knownFlip decides whether the literal `own` should equal `outer` or ¬outer. `flip` is true for
// ¬outer. `known` is true if the sign is certain. That is so if the two literals have the same
// node, if their nodes are AND gates, or if an earlier match has fixed the sign. Otherwise `flip`
// is only a guess.
func (m *matcher) knownFlip(own, outer circuit.Lit) (flip, known bool) {
	n := own.Node()
	switch {
	case n == outer.Node() || m.kinds[n] == conjunction:
		return own.Negative() != outer.Negative(), true
	case m.partner[n] != circuit.NoLit:
		return m.partner.Of(own) != outer, m.signed[n]
	default:
		return own.Negative() != outer.Negative(), false
	}
}
