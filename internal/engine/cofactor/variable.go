package cofactor

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
)

// quantifier eliminates existential variables from a conjunction of literals, one variable at a
// time. Its slices are indexed by node or by literal. Their entries are valid only within the
// fanout cone of x, the variable being eliminated.
type quantifier struct {
	*matrix
	// low and `high` map each node to its cofactor for x = false and for x = true.
	low, high circuit.Image
	// signs gives, for each node, the polarity in which the variable x that is being eliminated
	// occurs below the node.
	signs []circuit.Polarity
	// quantified maps a literal l to a literal that computes ∃x l, where x is the variable being
	// eliminated. The entry is NoLit if miniscoping does not push the quantifier into l.
	quantified []circuit.Lit
	// inLow is a scratch set of literals. `definition` uses it to mark the cofactors of the
	// conjuncts for x = false, where x is the variable being eliminated. All entries are false
	// between calls.
	inLow           []bool
	inside, outside []circuit.Lit
	images          []circuit.Lit
}

// eliminate replaces the conjunction C of the conjuncts that read x by ∃x C. It returns a Skolem
// function for x. q.cone must hold the complete fanout cone of x.
func (q *quantifier) eliminate(x circuit.Node) (function circuit.Lit) {
	conjuncts := q.conjunctsInCone()
	q.low = logic.Extend(q.low, len(q.nodes))
	q.high = logic.Extend(q.high, len(q.nodes))
	q.substitute(x, circuit.False, q.low)
	q.substitute(x, circuit.True, q.high)
	if definition, found := q.definition(conjuncts); found {
		q.substitute(x, definition, q.high)
		q.replace(conjuncts, q.conjunctionOf(q.high, conjuncts))
		return definition
	}
	function = q.conjunctionOf(q.high, conjuncts)
	q.replace(conjuncts, q.miniscoped(x, conjuncts))
	return function
}

func (q *quantifier) conjunctionOf(image circuit.Image, lits []circuit.Lit) circuit.Lit {
	q.images = image.Append(q.images[:0], lits)
	return q.and(q.images...)
}

// substitute copies the fanout cone of x, and replaces x by `value` in the copy. It stores the copy
// of each node in `image`.
func (q *quantifier) substitute(x circuit.Node, value circuit.Lit, image circuit.Image) {
	image[x] = value
	q.copyGates(image)
}

// copyGates copies the gates in q.cone, the fanout cone of the variables being eliminated, and
// stores the copies in `image`. On entry, `image` must hold the replacement of each of these
// variables.
func (q *quantifier) copyGates(image circuit.Image) {
	for _, n := range q.cone {
		if !q.IsGate(n) {
			continue
		}
		rest := q.partition(q.Inputs(n))
		q.images = append(image.Append(q.images[:0], q.inside), rest)
		image[n] = q.and(slices.DeleteFunc(q.images, isTrue)...)
	}
}

func isTrue(l circuit.Lit) bool { return l == circuit.True }

// separate divides a gate's inputs in two. q.inside gets the inputs that depend on a variable being
// eliminated, and q.outside gets the other inputs.
func (q *quantifier) separate(inputs []circuit.Lit) {
	q.meter.Add(len(inputs))
	q.inside = q.inside[:0]
	q.outside = q.outside[:0]
	for _, l := range inputs {
		if q.isReached(l.Node()) {
			q.inside = append(q.inside, l)
		} else {
			q.outside = append(q.outside, l)
		}
	}
}

// partition sets q.inside to those inputs of a gate that depend on a variable being eliminated. It
// returns the conjunction of the other inputs. All cofactors of the gate share this conjunction.
func (q *quantifier) partition(inputs []circuit.Lit) (rest circuit.Lit) {
	q.separate(inputs)
	switch len(q.outside) {
	case 0:
		return circuit.True
	case 1:
		return q.outside[0]
	}
	return q.and(q.outside...)
}

// definition looks for a literal t that defines x, the variable being eliminated. It succeeds if
// setting x to true turns some conjunct into t, and setting x to false turns some conjunct into ¬t.
// The conjuncts then imply x = t, so t can be substituted for x.
func (q *quantifier) definition(conjuncts []circuit.Lit) (t circuit.Lit, found bool) {
	q.inLow = logic.Extend(q.inLow, 2*q.Len())
	for _, l := range conjuncts {
		q.inLow[q.low.Of(l)] = true
	}
	t = circuit.NoLit
	for _, l := range conjuncts {
		if candidate := q.high.Of(l); q.inLow[candidate.Not()] {
			t = min(t, candidate)
		}
	}
	for _, l := range conjuncts {
		q.inLow[q.low.Of(l)] = false
	}
	return t, t != circuit.NoLit
}

// miniscoped returns ∃x C, where C is the conjunction of the given conjuncts. The quantifier is
// pushed inward as far as possible. The quantifier distributes over a disjunction, and moves into a
// conjunction if only one input reads x. Where x occurs in only one polarity, a single cofactor
// replaces the quantifier.
func (q *quantifier) miniscoped(x circuit.Node, conjuncts []circuit.Lit) circuit.Lit {
	q.findSigns(x)
	q.markQuantified(conjuncts)
	for _, n := range q.cone {
		for _, l := range n.Lits() {
			if q.quantified[l] != circuit.NoLit {
				q.quantified[l] = q.quantifyLiteral(l)
			}
		}
	}
	return q.quantifyConjunction(conjuncts)
}

func (q *quantifier) findSigns(x circuit.Node) {
	q.signs = logic.Extend(q.signs, len(q.nodes))
	q.signs[x] = circuit.Positive
	for _, n := range q.cone[1:] {
		q.separate(q.Inputs(n))
		q.signs[n] = q.signOf(q.inside...)
	}
}

// signOf returns the polarity in which the variable being eliminated occurs in the conjunction of
// lits. Each of the literals must depend on that variable.
func (q *quantifier) signOf(lits ...circuit.Lit) (sign circuit.Polarity) {
	for _, l := range lits {
		sign |= q.signs[l.Node()].Through(l)
	}
	return sign
}

// markQuantified finds the literals l into which miniscoping pushes the quantifier, so that ∃x l is
// needed. It sets q.quantified[l] to a placeholder for these literals, and to NoLit for the others.
func (q *quantifier) markQuantified(conjuncts []circuit.Lit) {
	q.quantified = logic.Extend(q.quantified, 2*len(q.nodes))
	for _, n := range q.cone {
		q.quantified[n.Pos()] = circuit.NoLit
		q.quantified[n.Neg()] = circuit.NoLit
	}
	if len(conjuncts) == 1 {
		q.quantified[conjuncts[0]] = circuit.True
	}
	for _, n := range slices.Backward(q.cone) {
		asConjunction := q.quantified[n.Pos()] != circuit.NoLit
		asDisjunction := q.quantified[n.Neg()] != circuit.NoLit
		if !asConjunction && !asDisjunction || q.signs[n] != circuit.Both {
			continue
		}
		q.separate(q.Inputs(n))
		for _, l := range q.inside {
			if asDisjunction {
				q.quantified[l.Not()] = circuit.True
			}
			if asConjunction && len(q.inside) == 1 {
				q.quantified[l] = circuit.True
			}
		}
	}
}

// quantifyLiteral returns ∃x l. For each input k of l that miniscoping pushes the quantifier into,
// q.quantified[k] must already hold ∃x k.
func (q *quantifier) quantifyLiteral(l circuit.Lit) circuit.Lit {
	switch q.signOf(l) {
	case circuit.Positive:
		return q.high.Of(l)
	case circuit.Negative:
		return q.low.Of(l)
	case circuit.Both:
	}
	rest := q.partition(q.Inputs(l.Node()))
	if !l.Negative() {
		return q.and(rest, q.quantifyConjunction(q.inside))
	}
	q.images = append(q.images[:0], rest)
	for _, input := range q.inside {
		q.images = append(q.images, q.quantified[input.Not()].Not())
	}
	return q.and(q.images...).Not()
}

// quantifyConjunction returns ∃x of a conjunction of literals that all read x.
func (q *quantifier) quantifyConjunction(lits []circuit.Lit) circuit.Lit {
	if len(lits) == 1 {
		return q.quantified[lits[0]]
	}
	switch q.signOf(lits...) {
	case circuit.Positive:
		return q.conjunctionOf(q.high, lits)
	case circuit.Negative:
		return q.conjunctionOf(q.low, lits)
	default:
		return q.or(q.conjunctionOf(q.low, lits), q.conjunctionOf(q.high, lits))
	}
}
