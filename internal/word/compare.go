package word

import "math/big"

// Equal returns the formula a = b.
func (s *Store) Equal(a, b Term) Term {
	if s.commonWidth(a, b) == 1 {
		return s.Not(s.Xor(a, b))
	}
	if !s.isArithmetic(a) && !s.isArithmetic(b) {
		return s.equalSides(a, b)
	}
	// All equations with the same difference a - b share one term, which is built for the first of
	// these equations. The term usually keeps a and b as its sides, because the rest of the formula
	// probably needs the gates for a and b anyway.
	difference := s.Sub(a, b)
	key := min(difference, s.Neg(difference))
	if known, found := s.equations[key]; found {
		return known
	}
	l := s.asLinear(difference)
	atomCancels := s.countAtoms(s.expand(l)) < s.countAtoms(s.polynomial(a), s.polynomial(b))
	if atomCancels || len(l.coefficients) <= 1 || l.equatesTwoTerms() {
		a, b = s.sides(l)
	}
	s.equations[key] = s.equalSides(a, b)
	return s.equations[key]
}

func (s *Store) equalsZero(t Term) Term { return s.Equal(t, s.Int(0, s.Width(t))) }

func (s *Store) isArithmetic(t Term) bool {
	return s.is(t, sumKind) || s.is(t, productKind) || s.is(t, notKind)
}

// equatesTwoTerms reports whether the combination has the form x - y.
func (l *linear) equatesTwoTerms() bool {
	if len(l.coefficients) != 2 || l.constant.Sign() != 0 {
		return false
	}
	summands := l.summands()
	first := l.coefficients[summands[0]]
	second := l.coefficients[summands[1]]
	return first.Cmp(one) == 0 && second.Cmp(ones(l.width)) == 0 ||
		second.Cmp(one) == 0 && first.Cmp(ones(l.width)) == 0
}

// sides writes the equation l = 0 as left = right, so that no coefficient is negative.
func (s *Store) sides(l *linear) (left, right Term) {
	positive := newLinear(l.width)
	negative := newLinear(l.width)
	for t, coefficient := range l.coefficients {
		if l.isNegative(coefficient) {
			negative.addSummand(new(big.Int).Neg(coefficient), t)
		} else {
			positive.addSummand(coefficient, t)
		}
	}
	if len(positive.coefficients) == 0 {
		positive.addConstant(l.constant)
	} else {
		negative.addConstant(new(big.Int).Neg(l.constant))
	}
	return s.sum(positive), s.sum(negative)
}

// equalSides returns the formula a = b without moving summands between the sides.
func (s *Store) equalSides(a, b Term) Term {
	switch {
	case a == b:
		return s.Bool(true)
	case s.isConstant(a) && s.isConstant(b):
		return s.Bool(false)
	}
	if a > b {
		a, b = b, a
	}
	for _, sides := range [][2]Term{{a, b}, {b, a}} {
		if split := s.descend(func() Term { return s.splitEquation(sides[0], sides[1]) }); split != 0 {
			return split
		}
	}
	return s.operation(equalKind, 1, a, b)
}

// splitEquation rewrites a = b as equations on the parts of a, if a is a concatenation, or on the
// branches of a, if a is an if-then-else. It returns zero if that would not simplify the equation.
func (s *Store) splitEquation(a, b Term) Term {
	operands := s.operands(a)
	switch {
	case s.is(a, concatKind) && (s.isConstant(b) || s.is(b, concatKind)):
		var equations []Term
		for i, piece := range s.cutLike(b, operands) {
			equations = append(equations, s.Equal(operands[i], piece))
		}
		return s.And(equations...)
	case s.is(a, iteKind) && s.isConstant(b) && s.isConstant(operands[1]) && s.isConstant(operands[2]):
		return s.Ite(operands[0], s.Equal(operands[1], b), s.Equal(operands[2], b))
	}
	return 0
}

// cutLike cuts t into consecutive pieces, least significant first. Piece i has the same width as
// parts[i].
func (s *Store) cutLike(t Term, parts []Term) []Term {
	pieces := make([]Term, len(parts))
	low := 0
	for i, part := range parts {
		pieces[i] = s.Extract(t, low+s.Width(part)-1, low)
		low += s.Width(part)
	}
	return pieces
}

// Less returns the formula a < b for unsigned words.
func (s *Store) Less(a, b Term) Term {
	width := s.commonWidth(a, b)
	switch {
	case s.isConstant(a) && s.isConstant(b):
		return s.Bool(s.Value(a).Cmp(s.Value(b)) < 0)
	case a == b || s.isZero(b) || s.isOnes(a):
		return s.Bool(false)
	case width == 1:
		return s.And(s.Not(a), b)
	}
	return s.operation(lessKind, 1, a, b)
}

// LessOrEqual returns the formula a ≤ b for unsigned words.
func (s *Store) LessOrEqual(a, b Term) Term { return s.Not(s.Less(b, a)) }

// SignedLess returns the formula a < b for words in two's complement.
func (s *Store) SignedLess(a, b Term) Term {
	// Adding 2^(width-1) flips the sign bit, which maps the signed order to the unsigned order.
	offset := powerOfTwo(s.commonWidth(a, b) - 1)
	return s.Less(s.plus(a, offset), s.plus(b, offset))
}

// SignedLessOrEqual returns the formula a ≤ b for words in two's complement.
func (s *Store) SignedLessOrEqual(a, b Term) Term { return s.Not(s.SignedLess(b, a)) }
