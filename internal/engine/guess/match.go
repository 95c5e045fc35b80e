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

// pair is a unification goal: the literal own should compute the same function as the literal
// outer. own reads the variables whose functions are being guessed.
type pair struct {
	own, outer circuit.Lit
	// signed is true if own should equal outer. It is false if own may equal either outer or the
	// negation of outer.
	signed bool
}

// comparisons returns a pair for each place where the circuit compares an inner node of the player
// with an outer node: two gates a ∧ b and ¬a ∧ ¬b. The player is given by the parity of its levels.
// The gates must be hashed.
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
		// The comparison consists of the gates own ∧ outer and ¬own ∧ ¬outer. So a player who wants
		// these gates true wants own to equal outer, and otherwise wants the two to differ.
		wantsGateTrue := (polarities[n] == circuit.Positive) != player.Universal()
		signed := polarities[n] != circuit.Both
		pairs = append(pairs, pair{own: own, outer: outer.NotIf(!wantsGateTrue), signed: signed})
	}
	return pairs
}

// matcher is one run of the unification.
type matcher struct {
	*view
	meter  *work.Meter
	player logic.Level
	// partner gives, for each node that has been paired, the outer literal that it should equal.
	// It is NoLit for the other nodes.
	partner circuit.Image
	// signed is true for a node if it is known whether the node should equal its partner or the
	// partner's negation.
	signed []bool
	// pending lists the paired gates whose operands are still to be paired. ambiguous lists the
	// gates that were put off, because several pairings of their operands looked equally good.
	pending, ambiguous []circuit.Node
}

// match returns, for each of the player's variables, the outer literal that it should copy. All
// other entries are NoLit.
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

// unify makes p.outer the partner of p.own. It does nothing if no substitution can make the two
// equal, or if p.own already has a partner, except that it may record the sign of that partner.
func (m *matcher) unify(p pair) {
	n := p.own.Node()
	partner := p.outer.NotIf(p.own.Negative())
	if !m.mayPair(n, partner.Node()) {
		return
	}
	if m.kinds[n] == conjunction {
		// Two AND gates are made equal by making their inputs equal. So an AND gate is always
		// paired with its partner, and never with the partner's negation.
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

// mayPair reports whether own can be made to equal outer by substituting the player's variables.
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

// score rates a pairing of two operands. It is negative if they cannot be paired.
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

// pairOperands pairs the operands of a gate with the operands of its partner, best pairs first. If
// mayWait is set and there is a tie, it adds the gate to m.ambiguous instead, to be paired later.
func (m *matcher) pairOperands(n circuit.Node, mayWait bool) {
	own := m.operands(n)
	outer := m.operands(m.partner[n].Node())
	if len(own) > widest {
		return
	}
	// counterparts[i] is the operand of the partner gate that has been paired with own[i], or
	// NoLit.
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

// bestPair returns the indices of the best pair among the operands that are not yet paired, or
// i = -1. isTie is true if another pair with one of the same operands is just as good.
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

// unifyParity pairs the operands of the XOR gate n with the operands of n's partner. Negating both
// operands does not change an XOR, so the gates alone do not determine the operands' signs. The
// sign of one pair comes from knownFlip, and determines the sign of the other pair.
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

// knownFlip reports in flip whether own should equal the negation of outer. known is false if
// neither the kind of the node nor an earlier pairing determines the sign. flip is then only a
// guess.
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
