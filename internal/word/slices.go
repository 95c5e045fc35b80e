package word

import (
	"fmt"
	"math/big"
)

// maxFlatParts bounds the number of words that are concatenated in one step. Longer concatenations
// are nested.
const maxFlatParts = 64

// slice identifies a range of bits of a term, from position `low` to position `high`, both
// included.
type slice struct {
	of        Term
	high, low int
}

// asSlice describes t as a range of bits of some term. If t is an extraction, the result is the
// extracted range of t's operand. Otherwise the result is the range of all bits of t.
func (s *Store) asSlice(t Term) slice {
	n := s.nodes[t]
	if n.kind == extractKind {
		return slice{of: n.operands[0], high: n.low + n.width - 1, low: n.low}
	}
	return slice{of: t, high: n.width - 1}
}

// Extract returns the bits of t from position `low` to position `high`, both included. Bit 0 is the
// least significant.
func (s *Store) Extract(t Term, high, low int) Term {
	if low < 0 || high < low || high >= s.Width(t) {
		panic(fmt.Sprintf("word: bits %d to %d of a word of %d bits", low, high, s.Width(t)))
	}
	width := high - low + 1
	switch {
	case width == s.Width(t):
		return t
	case s.isConstant(t):
		return s.Constant(new(big.Int).Rsh(s.Value(t), uint(low)), width)
	}
	inner := s.asSlice(t)
	wanted := slice{of: inner.of, high: inner.low + high, low: inner.low + low}
	result := s.extractions[wanted]
	if result == 0 {
		result = s.descend(func() Term { return s.extractFromOperands(wanted) })
	}
	if result == 0 {
		operands := []Term{wanted.of}
		result = s.intern(node{kind: extractKind, width: width, low: wanted.low, operands: operands})
	}
	s.extractions[wanted] = result
	return result
}

// extractFromOperands moves an extraction into a term's operands, or returns zero if it cannot.
func (s *Store) extractFromOperands(wanted slice) Term {
	n := s.nodes[wanted.of]
	extractEach := func(terms []Term) []Term {
		result := make([]Term, len(terms))
		for i, t := range terms {
			result[i] = s.Extract(t, wanted.high, wanted.low)
		}
		return result
	}
	switch n.kind {
	case notKind, andKind, xorKind:
		return s.rebuild(wanted.of, extractEach(n.operands))
	case iteKind:
		branches := extractEach(n.operands[1:])
		return s.Ite(n.operands[0], branches[0], branches[1])
	case sumKind, productKind:
		// The low bits of a sum or a product depend only on the low bits of its operands.
		if wanted.low == 0 {
			return s.rebuild(wanted.of, extractEach(n.operands))
		}
	case concatKind:
		return s.extractFromParts(n.operands, wanted.high, wanted.low)
	default:
	}
	return 0
}

func (s *Store) extractFromParts(parts []Term, high, low int) Term {
	var taken []Term
	start := 0
	for _, part := range parts {
		end := start + s.Width(part) - 1
		if start <= high && low <= end {
			taken = append(taken, s.Extract(part, min(high, end)-start, max(low, start)-start))
		}
		start = end + 1
	}
	return s.FromParts(taken...)
}

// Concat returns the word that has the bits of `high` above the bits of `low`.
func (s *Store) Concat(high, low Term) Term { return s.FromParts(low, high) }

// FromParts concatenates one or more words. The first word gives the least significant bits.
func (s *Store) FromParts(parts ...Term) Term {
	if len(parts) > maxFlatParts {
		half := len(parts) / 2
		return s.FromParts(s.FromParts(parts[:half]...), s.FromParts(parts[half:]...))
	}
	var joined []Term
	width := 0
	for _, part := range parts {
		width += s.Width(part)
		pieces := []Term{part}
		if s.is(part, concatKind) && len(s.operands(part)) < maxFlatParts {
			pieces = s.operands(part)
		}
		for _, piece := range pieces {
			joined = s.appendPart(joined, piece)
		}
	}
	if len(joined) == 1 {
		return joined[0]
	}
	return s.operation(concatKind, width, joined...)
}

// appendPart appends `high` to the operands of a concatenation, as the most significant operand. It
// merges `high` with the previous operand if both are constants, or if both are adjacent bit ranges
// of the same term.
func (s *Store) appendPart(parts []Term, high Term) []Term {
	if len(parts) == 0 {
		return append(parts, high)
	}
	last := len(parts) - 1
	low := parts[last]
	lowSlice := s.asSlice(low)
	highSlice := s.asSlice(high)
	width := s.Width(low) + s.Width(high)
	switch {
	case s.isConstant(low) && s.isConstant(high):
		value := new(big.Int).Lsh(s.Value(high), uint(s.Width(low)))
		parts[last] = s.Constant(value.Or(value, s.Value(low)), width)
	case lowSlice.of == highSlice.of && lowSlice.high+1 == highSlice.low:
		parts[last] = s.Extract(lowSlice.of, highSlice.high, lowSlice.low)
	default:
		parts = append(parts, high)
	}
	return parts
}

// Bit returns one bit of a word, as a formula.
func (s *Store) Bit(t Term, position int) Term { return s.Extract(t, position, position) }

func (s *Store) signBit(t Term) Term { return s.Bit(t, s.Width(t)-1) }

// ZeroExtend widens t by the given number of extra bits. The new bits are the most significant
// ones, and are zero.
func (s *Store) ZeroExtend(t Term, extra int) Term {
	if extra == 0 {
		return t
	}
	return s.Concat(s.Int(0, extra), t)
}

// SignExtend widens t by the given number of extra bits. Each new bit is a copy of the most
// significant bit of t.
func (s *Store) SignExtend(t Term, extra int) Term {
	if extra == 0 {
		return t
	}
	return s.Concat(s.Repeat(s.signBit(t), extra), t)
}

// Repeat concatenates one or more copies of a word.
func (s *Store) Repeat(t Term, copies int) Term {
	if s.Width(t) == 1 {
		return s.Ite(t, s.Int(-1, copies), s.Int(0, copies))
	}
	// Doubling keeps the number of terms logarithmic in the number of copies.
	var parts []Term
	for ; copies > 1; copies /= 2 {
		if copies%2 == 1 {
			parts = append(parts, t)
		}
		t = s.Concat(t, t)
	}
	return s.FromParts(append(parts, t)...)
}

// RotateLeft rotates a word towards its most significant bit. A negative distance rotates right.
func (s *Store) RotateLeft(t Term, distance int) Term {
	width := s.Width(t)
	distance = (distance%width + width) % width
	if distance == 0 {
		return t
	}
	return s.Concat(s.Extract(t, width-distance-1, 0), s.Extract(t, width-1, width-distance))
}

// constantDistance returns the distance of a shift, at most the width, if it is a constant.
func (s *Store) constantDistance(t, distance Term) (int, bool) {
	width := s.commonWidth(t, distance)
	value := s.Value(distance)
	switch {
	case value == nil:
		return 0, false
	case value.Cmp(big.NewInt(int64(width))) >= 0:
		return width, true
	}
	return int(value.Int64()), true
}

// shift returns the term for t shifted by a distance that is not constant. k is the kind of shift.
func (s *Store) shift(k kind, t, distance Term) Term {
	if s.isZero(t) {
		return t
	}
	return s.operation(k, s.Width(t), t, distance)
}

// ShiftLeft is bvshl.
func (s *Store) ShiftLeft(t, distance Term) Term {
	places, isConstant := s.constantDistance(t, distance)
	if !isConstant {
		return s.shift(shiftLeftKind, t, distance)
	}
	return s.scaled(t, powerOfTwo(places))
}

// ShiftRight is bvlshr, which shifts zeros in.
func (s *Store) ShiftRight(t, distance Term) Term {
	places, isConstant := s.constantDistance(t, distance)
	switch {
	case !isConstant:
		return s.shift(shiftRightKind, t, distance)
	case places == s.Width(t):
		return s.Int(0, places)
	}
	return s.ZeroExtend(s.Extract(t, s.Width(t)-1, places), places)
}

// SignedShiftRight is bvashr, which shifts copies of the sign bit in.
func (s *Store) SignedShiftRight(t, distance Term) Term {
	places, isConstant := s.constantDistance(t, distance)
	if !isConstant {
		return s.shift(signedShiftKind, t, distance)
	}
	places = min(places, s.Width(t)-1)
	return s.SignExtend(s.Extract(t, s.Width(t)-1, places), places)
}
