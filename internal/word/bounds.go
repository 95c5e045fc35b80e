package word

// Reasoning from the bounds that comparisons put on a term.
//
// Bounds that meet give an equation for the one-point rule: i ≤ x ∧ x < i+1 implies x = i.
//
// Bounds also suggest instances. A formula ∀x (0 ≤ x ≤ t → φ) is often needed only for x = t. An
// engine on bits instantiates x with one constant after another, and may need a constant for each
// value of t. So the instance φ[t/x] is added beside the quantifier.
//
// Soundness: ∀x φ implies φ[t/x] for any t, so adding an instance is an equivalence.
//
// Cost: at most maxInstances copies of a body.
//
// Paper: Niemetz and others, CAV 2018, instantiate with the boundary terms of comparisons.

import "slices"

// maxInstances bounds how many instantiated copies of its body are added beside one quantifier.
const maxInstances = 2

// bound says that `term` ≤ `limit`, or that `term` ≥ `limit`, in the unsigned order.
type bound struct {
	term, limit Term
	isUpper     bool
}

// bounds returns the bounds that the comparisons among the conjuncts imply for their two sides.
func (s *Store) bounds(conjuncts []Term) []bound {
	var found []bound
	for _, conjunct := range conjuncts {
		comparison, isNegated := s.withoutNot(conjunct)
		if !s.is(comparison, lessKind) {
			continue
		}
		a := s.operands(comparison)[0]
		b := s.operands(comparison)[1]
		if isNegated {
			found = append(found, bound{term: a, limit: b}, bound{term: b, limit: a, isUpper: true})
		} else {
			found = append(found,
				bound{term: a, limit: s.plus(b, minusOne), isUpper: true},
				bound{term: b, limit: s.plus(a, one)})
		}
	}
	return found
}

// impliedEquations returns an equation for each term whose lower bound is also its upper bound.
func (s *Store) impliedEquations(conjuncts []Term) []Term {
	var equations []Term
	seen := map[bound]bool{}
	for _, b := range s.bounds(conjuncts) {
		if seen[bound{term: b.term, limit: b.limit, isUpper: !b.isUpper}] {
			equations = append(equations, s.Equal(b.term, b.limit))
		}
		seen[b] = true
	}
	return equations
}

// polarity is a set of the ways in which a term occurs in a formula.
type polarity uint8

const (
	positive polarity = 1 << iota
	negative
)

// polarities returns the polarity in which each subterm occurs in the formula. It does not look
// inside quantifier-free subterms.
func (s *Store) polarities(formula Term) map[Term]polarity {
	found := map[Term]polarity{formula: positive}
	for _, t := range slices.Backward(s.cone([]Term{formula}, s.isQuantifierFree)) {
		inherited := positive | negative
		switch {
		case s.is(t, andKind) || s.is(t, existsKind):
			inherited = found[t]
		case s.is(t, notKind) && found[t] != positive|negative:
			inherited ^= found[t]
		}
		for _, operand := range s.operands(t) {
			found[operand] |= inherited
		}
	}
	return found
}

// addInstances adds instantiated copies of a quantifier's body beside the quantifier. It does so
// for each innermost quantifier that binds one variable and occurs negated, and so acts as a
// universal quantifier.
func (z *simplifier) addInstances(formula Term) Term {
	polarities := z.polarities(formula)
	replacements := map[Term]Term{}
	for _, t := range z.cone([]Term{formula}, z.isQuantifierFree) {
		if !z.is(t, existsKind) || polarities[t]&negative == 0 || !z.hasBudget() {
			continue
		}
		operands := z.operands(t)
		if len(operands) == 2 && z.isQuantifierFree(operands[0]) {
			replacements[t] = z.Or(append(z.instances(operands[1], operands[0]), t)...)
		}
	}
	return z.replacer(replacements, false)(formula)
}

// instances returns copies of a quantifier's body in which a term replaces the bound variable. The
// terms come from the comparisons in the body: for example, x ≤ t gives the term t for x. Constant
// terms are left out, because the solving engines try constants anyway.
func (z *simplifier) instances(variable, body Term) []Term {
	var found []Term
	isVariable := func(t Term) bool { return t == variable }
	for _, b := range z.bounds(z.conjuncts(body)) {
		for _, solved := range z.solutions(equation{left: b.term, right: b.limit}, isVariable) {
			isUsable := len(solved.fresh) == 0 && !z.isConstant(solved.value)
			if !isUsable || !z.hasBudget() || newDefinitions(z.Store).reaches(solved.value, variable) {
				continue
			}
			instance := z.Substitute(body, map[Term]Term{variable: solved.value})
			if !slices.Contains(found, instance) {
				found = append(found, instance)
			}
			if len(found) == maxInstances {
				return found
			}
		}
	}
	return found
}
