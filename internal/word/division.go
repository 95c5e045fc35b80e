package word

import "math/big"

// exponent returns k if a term is the constant 2^k.
func (s *Store) exponent(t Term) (k int, isPowerOfTwo bool) {
	value := s.Value(t)
	if value == nil {
		return 0, false
	}
	k = int(value.TrailingZeroBits())
	return k, value.BitLen() == k+1
}

// Div is bvudiv. Division by zero gives the word of all ones.
func (s *Store) Div(a, b Term) Term {
	width := s.commonWidth(a, b)
	k, isPowerOfTwo := s.exponent(b)
	switch {
	case s.isZero(b):
		return s.Int(-1, width)
	case s.isConstant(a) && s.isConstant(b):
		return s.Constant(new(big.Int).Quo(s.Value(a), s.Value(b)), width)
	case isPowerOfTwo:
		return s.ShiftRight(a, s.Int(int64(k), width))
	case a == b:
		return s.Ite(s.equalsZero(b), s.Int(-1, width), s.Int(1, width))
	case s.isZero(a):
		return s.Repeat(s.equalsZero(b), width)
	}
	return s.operation(quotientKind, width, a, b)
}

// Rem is bvurem. The remainder of a division by zero is the dividend.
func (s *Store) Rem(a, b Term) Term {
	width := s.commonWidth(a, b)
	k, isPowerOfTwo := s.exponent(b)
	switch {
	case s.isZero(a) || s.isZero(b):
		return a
	case s.isConstant(a) && s.isConstant(b):
		return s.Constant(new(big.Int).Rem(s.Value(a), s.Value(b)), width)
	case a == b || isPowerOfTwo && k == 0:
		return s.Int(0, width)
	case isPowerOfTwo:
		return s.ZeroExtend(s.Extract(a, k-1, 0), width-k)
	}
	return s.operation(remainderKind, width, a, b)
}

func (s *Store) negatedIf(condition, t Term) Term { return s.Ite(condition, s.Neg(t), t) }

func (s *Store) magnitude(t Term) Term { return s.negatedIf(s.signBit(t), t) }

// SignedDiv is bvsdiv, which rounds towards zero.
func (s *Store) SignedDiv(a, b Term) Term {
	signsDiffer := s.Xor(s.signBit(a), s.signBit(b))
	return s.negatedIf(signsDiffer, s.Div(s.magnitude(a), s.magnitude(b)))
}

// SignedRem is bvsrem, whose result has the sign of the dividend.
func (s *Store) SignedRem(a, b Term) Term {
	return s.negatedIf(s.signBit(a), s.Rem(s.magnitude(a), s.magnitude(b)))
}

// SignedMod is bvsmod, whose result has the sign of the divisor.
func (s *Store) SignedMod(a, b Term) Term {
	remainder := s.SignedRem(a, b)
	signsDiffer := s.Xor(s.signBit(a), s.signBit(b))
	needsDivisor := s.And(signsDiffer, s.Not(s.equalsZero(remainder)))
	return s.Ite(needsDivisor, s.Add(remainder, b), remainder)
}
