package word

import (
	"math/big"
	"slices"
)

// maxFlatOperands limits the flattening of nested and, xor and product terms. For example, and(a,
// and(b, c)) becomes and(a, b, c) only if the inner term has fewer than maxFlatOperands operands.
// Without a limit, a chain of n operations would take memory in proportion to n².
const maxFlatOperands = 8

// Not returns the bitwise complement.
func (s *Store) Not(t Term) Term {
	switch n := s.nodes[t]; n.kind {
	case constantKind:
		return s.Constant(new(big.Int).Not(n.value), n.width)
	case notKind:
		return n.operands[0]
	default:
		return s.operation(notKind, n.width, t)
	}
}

func (s *Store) complements(terms []Term) []Term {
	result := make([]Term, len(terms))
	for i, t := range terms {
		result[i] = s.Not(t)
	}
	return result
}

// withoutNot returns a term without its outer complement, and reports whether it had one.
func (s *Store) withoutNot(t Term) (Term, bool) {
	if s.is(t, notKind) {
		return s.operands(t)[0], true
	}
	return t, false
}

// flatOperands returns the operands of t if t is an operation of kind k with fewer than
// maxFlatOperands operands. Otherwise it returns a list that holds only t.
func (s *Store) flatOperands(t Term, k kind) []Term {
	if s.is(t, k) && len(s.operands(t)) < maxFlatOperands {
		return s.operands(t)
	}
	return []Term{t}
}

// And returns the bitwise conjunction. Without operands it is the formula true.
func (s *Store) And(operands ...Term) Term {
	if len(operands) == 0 {
		return s.Bool(true)
	}
	width := s.commonWidth(operands...)
	mask := ones(width)
	var kept []Term
	for _, operand := range operands {
		for _, t := range s.flatOperands(operand, andKind) {
			if s.isConstant(t) {
				mask.And(mask, s.Value(t))
			} else {
				kept = append(kept, t)
			}
		}
	}
	if mask.Sign() == 0 || s.hasComplementaryPair(slices.Concat(kept, operands)) {
		return s.Int(0, width)
	}
	if len(kept) == 0 || mask.Cmp(ones(width)) != 0 {
		kept = append(kept, s.Constant(mask, width))
	}
	slices.Sort(kept)
	kept = slices.Compact(kept)
	if len(kept) == 1 {
		return kept[0]
	}
	return s.operation(andKind, width, kept...)
}

// hasComplementaryPair sorts the terms, and reports whether one is the complement of another.
func (s *Store) hasComplementaryPair(terms []Term) bool {
	slices.Sort(terms)
	return slices.ContainsFunc(terms, func(t Term) bool {
		inner, complemented := s.withoutNot(t)
		if !complemented {
			return false
		}
		_, found := slices.BinarySearch(terms, inner)
		return found
	})
}

// Or returns the bitwise disjunction. Without operands it is the formula false.
func (s *Store) Or(operands ...Term) Term { return s.Not(s.And(s.complements(operands)...)) }

// Implies returns the bitwise implication.
func (s *Store) Implies(premise, conclusion Term) Term { return s.Or(s.Not(premise), conclusion) }

// Xor returns the bitwise exclusive or of one or more operands.
func (s *Store) Xor(operands ...Term) Term {
	width := s.commonWidth(operands...)
	mask := new(big.Int)
	var all []Term
	for _, operand := range operands {
		inner, complemented := s.withoutNot(operand)
		if complemented {
			mask.Xor(mask, ones(width))
		}
		for _, t := range s.flatOperands(inner, xorKind) {
			if s.isConstant(t) {
				mask.Xor(mask, s.Value(t))
			} else {
				all = append(all, t)
			}
		}
	}
	kept := withoutPairs(all)
	// In the normal form, the constant operand of an xor is even. So an odd constant is
	// complemented, and the whole xor is complemented to make up for that.
	complemented := mask.Bit(0) == 1
	if complemented {
		mask.Xor(mask, ones(width))
	}
	if len(kept) == 0 || mask.Sign() != 0 {
		kept = append(kept, s.Constant(mask, width))
	}
	result := kept[0]
	if len(kept) > 1 {
		result = s.operation(xorKind, width, kept...)
	}
	if complemented {
		return s.Not(result)
	}
	return result
}

// withoutPairs returns, in ascending order, the terms that occur an odd number of times.
func withoutPairs(terms []Term) []Term {
	var kept []Term
	for _, t := range slices.Sorted(slices.Values(terms)) {
		if last := len(kept) - 1; last >= 0 && kept[last] == t {
			kept = kept[:last]
		} else {
			kept = append(kept, t)
		}
	}
	return kept
}

// Ite returns a term that equals `then` if `condition` is true, and equals `otherwise` if it is
// false.
func (s *Store) Ite(condition, then, otherwise Term) Term {
	s.commonWidth(condition, s.Bool(true))
	width := s.commonWidth(then, otherwise)
	condition, complemented := s.withoutNot(condition)
	if complemented {
		then, otherwise = otherwise, then
	}
	if s.is(then, iteKind) && s.operands(then)[0] == condition {
		then = s.operands(then)[1]
	}
	if s.is(otherwise, iteKind) && s.operands(otherwise)[0] == condition {
		otherwise = s.operands(otherwise)[2]
	}
	switch {
	case then == otherwise || s.isOnes(condition):
		return then
	case s.isZero(condition):
		return otherwise
	case width == 1 && (s.isConstant(then) || s.isConstant(otherwise)):
		return s.Or(s.And(condition, then), s.And(s.Not(condition), otherwise))
	}
	return s.operation(iteKind, width, condition, then, otherwise)
}

// Exists returns the formula that binds the variables existentially in `body`. No other quantifier
// may bind these variables, and they must not be used outside the body.
func (s *Store) Exists(variables []Term, body Term) Term {
	s.commonWidth(body, s.Bool(true))
	if len(variables) == 0 || s.isConstant(body) {
		return body
	}
	operands := append([]Term{body}, variables...)
	return s.intern(node{kind: existsKind, width: 1, operands: operands, quantified: true})
}

// ForAll is like [Store.Exists], but binds the variables universally.
func (s *Store) ForAll(variables []Term, body Term) Term {
	return s.Not(s.Exists(variables, s.Not(body)))
}
