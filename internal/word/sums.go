package word

// The normal form of sums and products.
//
// A sum is a constant plus summands with constant coefficients, in the order of the summands'
// numbers. So x+y+x and y+2x are one term. The complement ~x counts as -x-1. Of a sum and its
// complement only one is a sum node, so the two share their adders.
//
// Multiplying out would turn the one multiplier of (a+b)(c+d) into four. So a product keeps its
// factors, and its multiplied-out polynomial only serves as a hash key: the first term with a
// polynomial represents all later terms with the same polynomial.

import (
	"maps"
	"math/big"
	"slices"
)

// maxSummands bounds the number of summands in a sum that is merged into another sum, and in a
// product that is multiplied out. A larger sum or product is treated like a variable.
const maxSummands = 32

// linear is a linear combination of terms modulo 2^width. No coefficient is zero.
// If the terms are monomials, it is a polynomial.
type linear struct {
	width        int
	constant     *big.Int
	coefficients map[Term]*big.Int
}

func newLinear(width int) *linear {
	return &linear{width: width, constant: new(big.Int), coefficients: map[Term]*big.Int{}}
}

func (l *linear) summands() []Term { return slices.Sorted(maps.Keys(l.coefficients)) }

func (l *linear) addConstant(value *big.Int) {
	l.constant = truncated(new(big.Int).Add(l.constant, value), l.width)
}

func (l *linear) addSummand(coefficient *big.Int, t Term) {
	if old := l.coefficients[t]; old != nil {
		coefficient = new(big.Int).Add(old, coefficient)
	}
	l.coefficients[t] = truncated(coefficient, l.width)
	if l.coefficients[t].Sign() == 0 {
		delete(l.coefficients, t)
	}
}

func (l *linear) addMultiple(factor *big.Int, other *linear) {
	l.addConstant(times(factor, other.constant))
	for t, coefficient := range other.coefficients {
		l.addSummand(times(factor, coefficient), t)
	}
}

// complement returns -l-1.
func (l *linear) complement() *linear {
	result := newLinear(l.width)
	result.addMultiple(minusOne, l)
	result.addConstant(minusOne)
	return result
}

// isNegative reports whether a coefficient has its sign bit set.
func (l *linear) isNegative(coefficient *big.Int) bool { return coefficient.Bit(l.width-1) == 1 }

// prefersComplement reports whether a linear combination is to be stored as the bitwise complement
// of a sum node. The result is true for exactly one of l and its complement -l-1.
func (l *linear) prefersComplement() bool {
	for _, t := range l.summands() {
		coefficient := l.coefficients[t]
		isOwnNegation := int(coefficient.TrailingZeroBits()) == l.width-1
		if !isOwnNegation {
			return l.isNegative(coefficient)
		}
	}
	return l.constant.Bit(0) == 1
}

func times(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }

// asLinear returns a term as a new linear combination.
func (s *Store) asLinear(t Term) *linear {
	inner, complemented := s.withoutNot(t)
	n := s.nodes[inner]
	l := newLinear(n.width)
	switch {
	case n.kind == constantKind:
		l.addConstant(n.value)
	case n.kind == sumKind && len(n.operands)/2 <= maxSummands:
		l.addConstant(s.Value(n.operands[0]))
		for pair := range slices.Chunk(n.operands[1:], 2) {
			l.addSummand(s.Value(pair[0]), pair[1])
		}
	default:
		l.addSummand(one, inner)
	}
	if complemented {
		return l.complement()
	}
	return l
}

// internLinear returns the hash-consed term for a linear combination. It leaves the products in the
// summands as they are, and does not multiply them out.
func (s *Store) internLinear(l *linear) Term {
	summands := l.summands()
	switch {
	case len(summands) == 0:
		return s.Constant(l.constant, l.width)
	case l.width == 1:
		return s.Xor(append(summands, s.Constant(l.constant, 1))...)
	case l.prefersComplement():
		return s.Not(s.internLinear(l.complement()))
	case len(summands) == 1 && l.constant.Sign() == 0 && l.coefficients[summands[0]].Cmp(one) == 0:
		return summands[0]
	}
	operands := []Term{s.Constant(l.constant, l.width)}
	for _, t := range summands {
		operands = append(operands, s.Constant(l.coefficients[t], l.width), t)
	}
	return s.operation(sumKind, l.width, operands...)
}

// sum returns the term that represents a linear combination.
func (s *Store) sum(l *linear) Term {
	t := s.internLinear(l)
	if !s.hasProduct(l) {
		return t
	}
	var parts []*linear
	for _, summand := range l.summands() {
		parts = append(parts, s.polynomial(summand))
	}
	return s.representative(t, s.expand(l), parts)
}

func (s *Store) hasProduct(l *linear) bool {
	for t := range l.coefficients {
		if s.is(t, productKind) {
			return true
		}
	}
	return false
}

// polynomial returns a term with its products multiplied out.
func (s *Store) polynomial(t Term) *linear { return s.expand(s.asLinear(t)) }

func (s *Store) expand(l *linear) *linear {
	result := newLinear(l.width)
	result.addConstant(l.constant)
	for t, coefficient := range l.coefficients {
		if expansion := s.expansions[t]; expansion != nil {
			result.addMultiple(coefficient, expansion)
		} else {
			result.addSummand(coefficient, t)
		}
	}
	return result
}

// countAtoms returns the number of distinct factors in the monomials of some polynomials.
func (s *Store) countAtoms(polynomials ...*linear) int {
	atoms := map[Term]bool{}
	for _, polynomial := range polynomials {
		for monomial := range polynomial.coefficients {
			for _, atom := range s.flatOperands(monomial, productKind) {
				atoms[atom] = true
			}
		}
	}
	return len(atoms)
}

// representative returns the one term that stands for all terms that multiply out to the same
// polynomial as t. `parts` holds the polynomials of the operands of t.
//
// A variable of t may cancel out in the polynomial, as y does in x·(y+1) - x·y. Such a term t never
// becomes the representative. Otherwise y would appear in formulas that never had y, perhaps
// outside the scope of y's quantifier.
func (s *Store) representative(t Term, polynomial *linear, parts []*linear) Term {
	normalForm, complemented := s.withoutNot(s.internLinear(polynomial))
	if !s.hasProduct(polynomial) || s.countAtoms(polynomial) < s.countAtoms(parts...) {
		t = normalForm
	} else if complemented {
		t = s.Not(t)
	}
	if known, found := s.representatives[normalForm]; found {
		t = known
	}
	s.representatives[normalForm] = t
	if complemented {
		return s.Not(t)
	}
	return t
}

// Add returns the sum of one or more words.
func (s *Store) Add(operands ...Term) Term {
	l := newLinear(s.commonWidth(operands...))
	for _, t := range operands {
		l.addMultiple(one, s.asLinear(t))
	}
	return s.sum(l)
}

// Sub returns a - b.
func (s *Store) Sub(a, b Term) Term {
	s.commonWidth(a, b)
	l := s.asLinear(a)
	l.addMultiple(minusOne, s.asLinear(b))
	return s.sum(l)
}

// Neg returns the two's complement.
func (s *Store) Neg(t Term) Term { return s.scaled(t, minusOne) }

func (s *Store) scaled(t Term, factor *big.Int) Term {
	l := newLinear(s.Width(t))
	l.addMultiple(factor, s.asLinear(t))
	return s.sum(l)
}

func (s *Store) plus(t Term, value *big.Int) Term { return s.Add(t, s.Constant(value, s.Width(t))) }

// Mul returns the product of one or more words.
func (s *Store) Mul(operands ...Term) Term {
	width := s.commonWidth(operands...)
	if width == 1 {
		return s.And(operands...)
	}
	coefficient := one
	var factors []Term
	for _, t := range operands {
		multiple, rest := s.splitCoefficient(t)
		coefficient = truncated(times(coefficient, multiple), width)
		if rest != 0 {
			factors = append(factors, s.flatOperands(rest, productKind)...)
		}
	}
	if len(factors) == 0 {
		return s.Constant(coefficient, width)
	}
	return s.scaled(s.product(factors), coefficient)
}

// splitCoefficient writes a term as a constant coefficient times another term. If t is a constant,
// the other term is Term(0), which means no term.
func (s *Store) splitCoefficient(t Term) (coefficient *big.Int, rest Term) {
	l := s.asLinear(t)
	summands := l.summands()
	switch {
	case len(summands) == 0:
		return l.constant, 0
	case len(summands) == 1 && l.constant.Sign() == 0:
		return l.coefficients[summands[0]], summands[0]
	}
	return one, t
}

// internProduct returns the hash-consed product of the factors. It sorts the factors, but does not
// simplify the product.
func (s *Store) internProduct(factors []Term) Term {
	if len(factors) == 1 {
		return factors[0]
	}
	return s.operation(productKind, s.Width(factors[0]), slices.Sorted(slices.Values(factors))...)
}

// product returns the term that represents a product of factors that are not constant.
func (s *Store) product(factors []Term) Term {
	t := s.internProduct(factors)
	if len(factors) == 1 || len(factors) >= maxFlatOperands {
		return t
	}
	polynomial := s.asLinear(s.Int(1, s.Width(t)))
	var parts []*linear
	for _, factor := range factors {
		part := s.polynomial(factor)
		parts = append(parts, part)
		polynomial = s.multiplyOut(polynomial, part)
		if polynomial == nil {
			return t
		}
	}
	result := s.representative(t, polynomial, parts)
	if result == t {
		s.expansions[t] = polynomial
	}
	return result
}

// multiplyOut returns the product of two polynomials, or nil if it is too large.
func (s *Store) multiplyOut(a, b *linear) *linear {
	if len(a.coefficients)*len(b.coefficients) > maxSummands {
		return nil
	}
	result := newLinear(a.width)
	result.addMultiple(a.constant, b)
	for _, left := range a.summands() {
		result.addSummand(times(a.coefficients[left], b.constant), left)
		for _, right := range b.summands() {
			atoms := slices.Concat(s.flatOperands(left, productKind), s.flatOperands(right, productKind))
			if len(atoms) >= maxFlatOperands {
				return nil
			}
			result.addSummand(times(a.coefficients[left], b.coefficients[right]), s.internProduct(atoms))
		}
	}
	if len(result.coefficients) > maxSummands {
		return nil
	}
	return result
}
