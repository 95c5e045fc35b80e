package word

// Unconstrained variables and invertibility conditions.
//
// A quantified variable that is an operand only once is unconstrained. If its parent can then take
// any value, as x + t can, a fresh variable replaces the parent, and is often unconstrained in turn.
// If the parent can take only some values, a simpler term with the same range replaces it: x < t
// becomes b ∧ t ≠ 0 for a fresh Boolean b.
//
// A conjunct such as x & s = t, with x unconstrained, is replaced by the condition under which the
// conjunct has a solution for x, here t & s = t.
//
// Soundness: the parent must not contain a variable of an inner quantifier, because the value of x
// is chosen before the value of such a variable.
//
// Cost: one traversal of the quantifier's body for each round.
//
// Paper: Niemetz and others, CAV 2018, for the invertibility conditions.

import "slices"

// unconstrained is the state of one search for unconstrained terms in a scope.
type unconstrained struct {
	*Store
	scope *scope
	uses  map[Term]int
	// arbitrary is the set of terms that can take any value. It holds the variables of the current
	// quantifier, and each term that is replaced by a fresh variable.
	arbitrary map[Term]bool
	// replaced is the set of terms that a rule for unconstrained variables has replaced.
	replaced map[Term]bool
	// images maps each term of the quantifier's body to its image, which is the term with all
	// replacements made. A rule must build its result from the images of the operands, and not from
	// the original operands. The reason is that constructors simplify: they could merge an original
	// operand into a new term, where the operand could no longer be found and replaced.
	images map[Term]Term
}

// isFree reports whether t is unconstrained: t can take any value, and is used as an operand only
// once.
func (u *unconstrained) isFree(t Term) bool { return u.arbitrary[t] && u.uses[t] == 1 }

func (u *unconstrained) allFree(terms []Term) bool {
	return !slices.ContainsFunc(terms, func(t Term) bool { return !u.isFree(t) })
}

func (u *unconstrained) fresh(width int) Term {
	variable := u.Variable("", width)
	u.scope.variables = append(u.scope.variables, variable)
	return variable
}

// replaceUnconstrained looks for bound variables of sc that are used only once. It simplifies the
// terms that have such a variable as an operand, and reports whether it changed anything.
func (z *simplifier) replaceUnconstrained(sc *scope) bool {
	skip := z.lacksVariablesFrom(slices.Min(sc.variables))
	if !z.isQuantifierFree(z.And(sc.conjuncts...)) {
		skip = z.isConstant
	}
	body := z.cone(sc.conjuncts, skip)
	u := unconstrained{
		Store:     z.Store,
		scope:     sc,
		uses:      z.countUses(body),
		arbitrary: setOf(sc.variables),
		replaced:  map[Term]bool{},
		images:    map[Term]Term{},
	}
	for _, conjunct := range sc.conjuncts {
		u.uses[conjunct]++
	}
	isConjunct := setOf(sc.conjuncts)
	isInner := z.termsWithBoundVariables(body)
	for _, t := range body {
		var replacement Term
		if !isInner[t] && len(z.operands(t)) > 0 {
			replacement = u.replacement(t, isConjunct[t])
		}
		if replacement != 0 {
			u.replaced[t] = true
			u.images[t] = replacement
		} else {
			u.images[t] = z.rebuild(t, u.imagesOf(z.operands(t)))
		}
	}
	sc.conjuncts = z.conjuncts(u.imagesOf(sc.conjuncts)...)
	return len(u.replaced) > 0
}

// replacement returns the term that replaces t, or zero if no rule applies.
func (u *unconstrained) replacement(t Term, isConjunct bool) Term {
	switch {
	case u.takesAnyValue(t):
		u.arbitrary[t] = true
		return u.fresh(u.Width(t))
	case isConjunct && u.uses[t] == 1 && u.is(t, equalKind):
		return u.solvability(u.asEquation(t))
	}
	return u.sameRange(t)
}

func (u *unconstrained) image(t Term) Term {
	if image, found := u.images[t]; found {
		return image
	}
	return t
}

func (u *unconstrained) imagesOf(terms []Term) []Term {
	images := make([]Term, len(terms))
	for i, t := range terms {
		images[i] = u.image(t)
	}
	return images
}

// termsWithBoundVariables returns the terms of a cone that contain a variable which a quantifier
// in the cone binds.
func (s *Store) termsWithBoundVariables(cone []Term) map[Term]bool {
	found := map[Term]bool{}
	for _, t := range cone {
		if s.is(t, existsKind) {
			for _, variable := range s.operands(t)[1:] {
				found[variable] = true
			}
		}
	}
	for _, t := range cone {
		if slices.ContainsFunc(s.operands(t), func(operand Term) bool { return found[operand] }) {
			found[t] = true
		}
	}
	return found
}

// takesAnyValue reports whether a term can take every value through a suitable choice of its
// unconstrained operands.
func (u *unconstrained) takesAnyValue(t Term) bool {
	operands := u.operands(t)
	switch u.nodes[t].kind {
	case notKind, xorKind, extractKind, equalKind:
		return slices.ContainsFunc(operands, u.isFree)
	case sumKind:
		summand, lostBits := u.freeSummand(t)
		return summand != 0 && lostBits == 0
	case iteKind:
		conditionPicksFree := u.isFree(operands[0]) && slices.ContainsFunc(operands[1:], u.isFree)
		return conditionPicksFree || u.allFree(operands[1:])
	default:
		return u.allFree(operands)
	}
}

// freeSummand returns the unconstrained summand whose coefficient has the fewest factors of two,
// and the number of these factors. It returns Term(0) if no summand is unconstrained.
func (u *unconstrained) freeSummand(sum Term) (summand Term, lostBits int) {
	for pair := range slices.Chunk(u.operands(sum)[1:], 2) {
		zeros := int(u.Value(pair[0]).TrailingZeroBits())
		if u.isFree(pair[1]) && (summand == 0 || zeros < lostBits) {
			summand = pair[1]
			lostBits = zeros
		}
	}
	return summand, lostBits
}

// sameRange returns a simpler term that can take exactly the values that t takes as its
// unconstrained operands vary. It returns zero if no rule applies.
func (u *unconstrained) sameRange(t Term) Term {
	operands := u.operands(t)
	switch {
	case u.is(t, lessKind) && u.isFree(operands[0]):
		return u.And(u.fresh(1), u.Not(u.equalsZero(u.image(operands[1]))))
	case u.is(t, lessKind) && u.isFree(operands[1]):
		return u.And(u.fresh(1), u.Not(u.equalsZero(u.Not(u.image(operands[0])))))
	case u.is(t, sumKind):
		summand, lostBits := u.freeSummand(t)
		if summand == 0 {
			return 0
		}
		// The sum contains c·x, where x is unconstrained and c is 2^lostBits times an odd number.
		// So x cannot change the lowest lostBits bits of the sum, but can give the higher bits any
		// value.
		low := make([]Term, len(operands))
		for i, operand := range operands {
			low[i] = u.Extract(u.image(operand), lostBits-1, 0)
		}
		return u.Concat(u.fresh(u.Width(t)-lostBits), u.rebuild(t, low))
	}
	return 0
}

// solvability returns the condition under which an equation can be solved for an unconstrained
// operand of one side. It returns zero if no rule applies.
func (u *unconstrained) solvability(e equation) Term {
	for _, oriented := range []equation{e, {left: e.right, right: e.left}} {
		side, complemented := u.withoutNot(oriented.left)
		target := u.image(oriented.right)
		if complemented {
			target = u.Not(target)
		}
		if u.uses[oriented.left] != 1 || u.uses[side] != 1 || u.replaced[side] {
			continue
		}
		if condition := u.invertibilityCondition(side, target); condition != 0 {
			return condition
		}
	}
	return 0
}

// invertibilityCondition returns the condition under which some value of an unconstrained operand
// makes t equal to the target. It returns zero if no rule applies.
func (u *unconstrained) invertibilityCondition(t, target Term) Term {
	operands := u.operands(t)
	place := slices.IndexFunc(operands, u.isFree)
	if place < 0 {
		return 0
	}
	others := u.imagesOf(without(operands, place))
	reachedFrom := func(witness Term) Term {
		return u.Equal(u.rebuild(t, slices.Insert(slices.Clone(others), place, witness)), target)
	}
	switch k := u.nodes[t].kind; {
	case k == andKind:
		return reachedFrom(target)
	case k == productKind:
		// The equation x * factor = target has a solution for x exactly if target has at least as
		// many trailing zeros as factor.
		factor := u.Mul(others...)
		return u.Equal(u.And(u.Or(factor, u.Neg(factor)), target), target)
	case place != 0:
		return 0
	case k == iteKind:
		return u.Or(u.Equal(others[0], target), u.Equal(others[1], target))
	case k == shiftLeftKind:
		return reachedFrom(u.ShiftRight(target, others[0]))
	case k == shiftRightKind:
		return reachedFrom(u.ShiftLeft(target, others[0]))
	case k == quotientKind:
		return reachedFrom(u.Mul(target, others[0]))
	case k == remainderKind:
		return u.LessOrEqual(target, u.plus(others[0], minusOne))
	}
	return 0
}
