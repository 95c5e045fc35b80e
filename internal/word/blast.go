package word

import (
	"math/big"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// Builder is the circuit that a [Blaster] adds to.
type Builder interface {
	// Bits returns the literals of a variable, least significant first. They may be literals of
	// gates, unless a quantifier binds the variable. A blaster asks once for each variable.
	Bits(variable Term) []qdimacs.Lit
	// Add numbers a gate, and returns its literal. The gate is an And with any number of inputs, an
	// Xor with two, an Ite, or, only for a term with a quantifier, an Exists.
	Add(gate qcir.Gate) (qdimacs.Lit, error)
}

// bits has the literals of a word, least significant first.
type bits = []qdimacs.Lit

// Blaster turns terms into gates. It folds constants and hashes gates, so equal terms get the same
// literals, and it remembers every gate that it has added. After an error from the builder, or when
// the builder drops gates, discard the blaster. The store and its terms stay valid.
type Blaster struct {
	gates
	store *Store
	done  map[Term]bits
	// size is an upper bound on the number of literals in the clauses of all gates that were added
	// so far.
	size int
}

// NewBlaster returns a blaster for the terms of a store.
func NewBlaster(store *Store, builder Builder) *Blaster {
	return &Blaster{gates: newGates(builder), store: store, done: map[Term]bits{}}
}

// Blast returns the literals of a term, least significant first. If the gates could exceed the
// store's limit, it adds none and returns an error that wraps [ErrTooLarge].
func (b *Blaster) Blast(t Term) ([]qdimacs.Lit, error) {
	missing := b.store.cone([]Term{t}, func(t Term) bool { return b.done[t] != nil })
	size := b.size
	for _, inner := range missing {
		size += b.store.blastedSize(inner)
		if size > b.store.limit {
			return nil, b.store.tooLarge()
		}
	}
	b.size = size
	b.addConstants()
	for _, inner := range missing {
		if b.err != nil {
			break
		}
		b.done[inner] = b.blastNode(inner)
	}
	if b.err != nil {
		return nil, b.err
	}
	return slices.Clone(b.done[t]), nil
}

// These constants count the literals in the clauses that encode one bit of each operation.
const (
	andInputSize  = 3
	xorSize       = 12
	iteSize       = 12
	andSize       = 7
	fullAdderSize = 2*xorSize + 3*andSize
)

// blastedSize returns an upper bound on the size of the gates for the top operation of t. The size
// is the number of literals in the clauses of these gates, plus one for each bit of t.
func (s *Store) blastedSize(t Term) int {
	n := s.nodes[t]
	perBit := 0
	switch n.kind {
	case andKind:
		perBit = andInputSize*len(n.operands) + 1
	case xorKind:
		perBit = xorSize * (len(n.operands) - 1)
	case iteKind:
		perBit = iteSize
	case sumKind:
		for pair := range slices.Chunk(n.operands[1:], 2) {
			perBit += fullAdderSize * len(signedDigits(s.Value(pair[0]), n.width))
		}
	case productKind:
		perBit = (len(n.operands) - 1) * (n.width + 1) * (fullAdderSize + andSize) / 2
	case quotientKind, remainderKind:
		perBit = (n.width + 1) * (fullAdderSize + iteSize + andSize) / 2
	case shiftLeftKind, shiftRightKind, signedShiftKind:
		perBit = iteSize*(big.NewInt(int64(n.width)).BitLen()+1) + andInputSize
	case equalKind:
		perBit = (xorSize + andInputSize) * s.Width(n.operands[0])
	case lessKind:
		perBit = (xorSize + 3*andSize) * s.Width(n.operands[0])
	default:
	}
	return n.width * (perBit + 1)
}

// blastNode returns the literals of a term whose operands have already been turned into gates.
func (b *Blaster) blastNode(t Term) bits {
	n := b.store.nodes[t]
	in := make([]bits, len(n.operands))
	for i, operand := range n.operands {
		in[i] = b.done[operand]
	}
	switch n.kind {
	case constantKind:
		return b.constant(n.value, n.width)
	case variableKind:
		return b.builder.Bits(t)
	case notKind:
		return inverted(in[0])
	case andKind:
		return bitwise(in, b.and)
	case xorKind:
		return bitwise(in, b.parity)
	case iteKind:
		return b.choose(in[0][0], in[1], in[2])
	case sumKind:
		return b.blastSum(n)
	case productKind:
		product := in[0]
		for _, factor := range in[1:] {
			product = b.multiply(product, factor)
		}
		return product
	case quotientKind:
		quotient, _ := b.divide(in[0], in[1])
		return quotient
	case remainderKind:
		_, remainder := b.divide(in[0], in[1])
		return remainder
	case shiftLeftKind:
		return reversed(b.shiftRight(reversed(in[0]), in[1], -b.truth))
	case shiftRightKind:
		return b.shiftRight(in[0], in[1], -b.truth)
	case signedShiftKind:
		return b.shiftRight(in[0], in[1], in[0][n.width-1])
	case concatKind:
		return slices.Concat(in...)
	case extractKind:
		return in[0][n.low : n.low+n.width]
	case equalKind:
		return bits{b.and(inverted(bitwise(in, b.parity))...)}
	case lessKind:
		return bits{b.less(in[0], in[1])}
	default:
		return bits{b.exists(slices.Concat(in[1:]...), in[0][0])}
	}
}

// digit is one summand ±2^position of a number that is written in signed binary digits.
type digit struct {
	position int
	negative bool
}

// signedDigits returns the non-adjacent form of a number modulo 2^width. No other way to write the
// number as a sum of terms ±2^k has fewer terms, and each term costs one adder.
func signedDigits(value *big.Int, width int) []digit {
	var digits []digit
	carry := uint(0)
	for position := range min(width, value.BitLen()+1) {
		if value.Bit(position) == carry {
			continue
		}
		carry = value.Bit(position + 1)
		digits = append(digits, digit{position: position, negative: carry == 1})
	}
	return digits
}

// row is a word that a sum adds or subtracts after shifting it left.
type row struct {
	digit
	word bits
}

func (b *Blaster) blastSum(n node) bits {
	var rows []row
	for pair := range slices.Chunk(n.operands[1:], 2) {
		for _, d := range signedDigits(b.store.Value(pair[0]), n.width) {
			rows = append(rows, row{digit: d, word: b.done[pair[1]]})
		}
	}
	// A summand that is added, and not subtracted, is moved to the front. A subtracted first
	// summand would need an extra adder to negate it.
	if first := slices.IndexFunc(rows, func(r row) bool { return !r.negative }); first > 0 {
		rows[0], rows[first] = rows[first], rows[0]
	}
	constant := b.store.Value(n.operands[0])
	total := b.constant(new(big.Int), n.width)
	for _, r := range rows {
		addend := r.word[:n.width-r.position]
		carry := -b.truth
		if r.negative {
			addend = inverted(addend)
			carry = b.truth
		}
		// This step computes x - y as x + ~y + 1, where the 1 is the incoming carry. If the sum
		// also has the constant -1, the carry and the constant cancel, and both are dropped. The
		// comparison with -1 ignores the constant's top bit, because adding a constant top bit
		// costs no gate.
		if r.negative && r.position == 0 && truncated(constant, n.width-1).Cmp(ones(n.width-1)) == 0 {
			constant = truncated(new(big.Int).Add(constant, one), n.width)
			carry = -b.truth
		}
		sum, _ := b.add(total[r.position:], addend, carry)
		copy(total[r.position:], sum)
	}
	total, _ = b.add(total, b.constant(constant, n.width), -b.truth)
	return total
}
