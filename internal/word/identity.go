package word

// Polynomial identities.
//
// A polynomial of degree d in x is zero for all x exactly if it is zero for x = 0, …, d. So
// ∃x p(x) ≠ q(x) becomes a disjunction of d+1 instances. For example, ∀x (a·x + b = x) becomes
// b = 0 ∧ a + b = 1. An engine on bits would have to prove the identity about multipliers.
//
// Soundness: by Newton's formula, p(x) is a sum of the forward differences of p at 0, each times a
// binomial coefficient of x. Binomial coefficients are whole numbers, so this holds modulo 2^width.
// The first d+1 values determine all differences. The variable must occur only below sums,
// products and complements.
//
// Cost: at most maxIdentityInstances copies of the equation.

const (
	// maxIdentityInstances bounds the copies of a polynomial equation that may replace a
	// quantifier. A variable of degree d needs d+1 values, and the number of copies is the product
	// of these counts.
	maxIdentityInstances = 16
	// notPolynomial is the degree of a term that is no polynomial, or has too high a degree.
	notPolynomial = maxIdentityInstances
)

// expandIdentity returns a quantifier-free formula that is equivalent to ∃x ¬(p = q), where x
// stands for `variables` and p = q is `equation`. It returns zero unless p and q are polynomials of
// low degree in x.
func (z *simplifier) expandIdentity(variables []Term, equation Term) Term {
	if !z.isQuantifierFree(equation) {
		return 0
	}
	degrees := make([]int, len(variables))
	count := 1
	for i, variable := range variables {
		degrees[i] = z.degree(equation, variable)
		count *= degrees[i] + 1
		if count > maxIdentityInstances || !z.hasBudget() {
			return 0
		}
	}
	identity := equation
	for i, variable := range variables {
		var instances []Term
		for point := range int64(degrees[i] + 1) {
			value := z.Int(point, z.Width(variable))
			instances = append(instances, z.Substitute(identity, map[Term]Term{variable: value}))
		}
		identity = z.And(instances...)
	}
	return z.Not(identity)
}

// degree returns an upper bound on the degree of an equation's sides in a variable.
func (s *Store) degree(equation, variable Term) int {
	degrees := map[Term]int{variable: 1}
	for _, t := range s.cone([]Term{equation}, s.lacksVariablesFrom(variable)) {
		highest := 0
		total := 0
		for _, operand := range s.operands(t) {
			highest = max(highest, degrees[operand])
			total += degrees[operand]
		}
		switch {
		case highest == 0:
		case s.is(t, productKind):
			degrees[t] = min(total, notPolynomial)
		case s.is(t, sumKind) || s.is(t, notKind) || t == equation:
			degrees[t] = highest
		default:
			degrees[t] = notPolynomial
		}
	}
	return degrees[equation]
}
