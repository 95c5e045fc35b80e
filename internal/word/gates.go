package word

import (
	"encoding/binary"
	"math/big"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// gates builds gates with structural hashing, and builds arithmetic circuits from these gates.
type gates struct {
	builder Builder
	// truth is the literal of the constant true.
	truth qdimacs.Lit
	// known maps the encoding of a gate to its literal.
	known map[string]qdimacs.Lit
	// key is the buffer in which `hashed` encodes a gate, to look the gate up in `known`.
	key []byte
	// err is the builder's first error. Once err is set, the constant true is returned in place of
	// every new gate.
	err error
}

func newGates(builder Builder) gates {
	return gates{builder: builder, known: map[string]qdimacs.Lit{}}
}

func (g *gates) addConstants() { g.truth = g.hashed(qcir.And) }

func (g *gates) emit(gate qcir.Gate) qdimacs.Lit {
	if g.err != nil {
		return g.truth
	}
	output, err := g.builder.Add(gate)
	if err != nil {
		g.err = err
		return g.truth
	}
	return output
}

func (g *gates) hashed(k qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit {
	g.key = append(g.key[:0], k[0])
	for _, input := range inputs {
		g.key = binary.LittleEndian.AppendUint32(g.key, uint32(input))
	}
	output, found := g.known[string(g.key)]
	if !found {
		output = g.emit(qcir.Gate{Kind: k, Inputs: slices.Clone(inputs)})
		g.known[string(g.key)] = output
	}
	return output
}

func (g *gates) isConstant(l qdimacs.Lit) bool { return l.Var() == g.truth.Var() }

func (g *gates) and(inputs ...qdimacs.Lit) qdimacs.Lit {
	kept := make(bits, 0, len(inputs))
	for _, input := range inputs {
		if input == -g.truth {
			return input
		}
		if input != g.truth {
			kept = append(kept, input)
		}
	}
	slices.Sort(kept)
	kept = slices.Compact(kept)
	for _, input := range kept {
		if _, clashes := slices.BinarySearch(kept, -input); clashes {
			return -g.truth
		}
	}
	if len(kept) == 1 {
		return kept[0]
	}
	return g.hashed(qcir.And, kept...)
}

func (g *gates) or(a, b qdimacs.Lit) qdimacs.Lit { return -g.and(-a, -b) }

func (g *gates) xor(a, b qdimacs.Lit) qdimacs.Lit {
	switch {
	case a == b:
		return -g.truth
	case a == -b:
		return g.truth
	case a == g.truth:
		return -b
	case b == g.truth:
		return -a
	case a == -g.truth:
		return b
	case b == -g.truth:
		return a
	case a < 0:
		return -g.xor(-a, b)
	case b < 0:
		return -g.xor(a, -b)
	}
	return g.hashed(qcir.Xor, min(a, b), max(a, b))
}

func (g *gates) parity(inputs ...qdimacs.Lit) qdimacs.Lit {
	result := -g.truth
	for _, input := range inputs {
		result = g.xor(result, input)
	}
	return result
}

func (g *gates) ite(condition, then, otherwise qdimacs.Lit) qdimacs.Lit {
	switch {
	case then == otherwise || condition == g.truth:
		return then
	case condition == -g.truth:
		return otherwise
	case then == -otherwise:
		return g.xor(condition, otherwise)
	case then == g.truth || then == condition:
		return g.or(condition, otherwise)
	case then == -g.truth || then == -condition:
		return g.and(-condition, otherwise)
	case g.isConstant(otherwise) || otherwise.Var() == condition.Var() || condition < 0:
		return g.ite(-condition, otherwise, then)
	case then < 0:
		return -g.hashed(qcir.Ite, condition, -then, -otherwise)
	}
	return g.hashed(qcir.Ite, condition, then, otherwise)
}

func (g *gates) exists(bound bits, body qdimacs.Lit) qdimacs.Lit {
	gate := qcir.Gate{Kind: qcir.Exists, Inputs: bits{body}}
	for _, l := range bound {
		gate.Bound = append(gate.Bound, l.Var())
	}
	// The quantifier gate is added even if its body is constant. The circuit may already hold
	// unused gates that read the bound variables, so these variables still need a quantifier.
	quantified := g.emit(gate)
	if g.isConstant(body) {
		return body
	}
	return quantified
}

func (g *gates) constant(value *big.Int, width int) bits {
	result := slices.Repeat(bits{-g.truth}, width)
	for i := range value.BitLen() {
		if value.Bit(i) == 1 {
			result[i] = g.truth
		}
	}
	return result
}

func inverted(word bits) bits {
	result := make(bits, len(word))
	for i, l := range word {
		result[i] = -l
	}
	return result
}

func reversed(word bits) bits {
	result := slices.Clone(word)
	slices.Reverse(result)
	return result
}

// bitwise applies a gate to the words' bits at each position.
func bitwise(words []bits, gate func(...qdimacs.Lit) qdimacs.Lit) bits {
	result := make(bits, len(words[0]))
	column := make(bits, len(words))
	for position := range result {
		for i, word := range words {
			column[i] = word[position]
		}
		result[position] = gate(column...)
	}
	return result
}

func (g *gates) choose(condition qdimacs.Lit, then, otherwise bits) bits {
	result := make(bits, len(then))
	for i := range result {
		result[i] = g.ite(condition, then[i], otherwise[i])
	}
	return result
}

// majority is true if at least two of its inputs are.
func (g *gates) majority(a, b, c qdimacs.Lit) qdimacs.Lit {
	switch {
	case g.isConstant(a):
		a, c = c, a
	case g.isConstant(b):
		b, c = c, b
	}
	if c == g.truth {
		return g.or(a, b)
	}
	if c == -g.truth {
		return g.and(a, b)
	}
	return g.or(g.and(a, b), g.and(g.xor(a, b), c))
}

// add is a ripple-carry adder.
func (g *gates) add(a, b bits, carry qdimacs.Lit) (sum bits, carryOut qdimacs.Lit) {
	sum = make(bits, len(a))
	for i := range a {
		sum[i] = g.parity(a[i], b[i], carry)
		carry = g.majority(a[i], b[i], carry)
	}
	return sum, carry
}

// less compares unsigned words. The most significant position at which they differ decides.
func (g *gates) less(a, b bits) qdimacs.Lit {
	result := -g.truth
	for i := range a {
		result = g.majority(-a[i], b[i], result)
	}
	return result
}

// multiply is a shift-and-add multiplier.
func (g *gates) multiply(a, b bits) bits {
	product := g.constant(new(big.Int), len(a))
	for position, bit := range b {
		if bit == -g.truth || g.err != nil {
			continue
		}
		partial := make(bits, len(a)-position)
		for i := range partial {
			partial[i] = g.and(a[i], bit)
		}
		sum, _ := g.add(product[position:], partial, -g.truth)
		copy(product[position:], sum)
	}
	return product
}

// divide is a restoring divider. For a zero divisor every subtraction succeeds, so the quotient is
// all ones and the remainder is the dividend, as SMT-LIB demands.
func (g *gates) divide(dividend, divisor bits) (quotient, remainder bits) {
	width := len(dividend)
	// zeroFrom[i] is true if the divisor's bits from position i upward are all zero.
	zeroFrom := slices.Repeat(bits{g.truth}, width+1)
	for i := width - 1; i > 0; i-- {
		zeroFrom[i] = g.and(zeroFrom[i+1], -divisor[i])
	}
	quotient = slices.Clone(dividend)
	for position := width - 1; position >= 0 && g.err == nil; position-- {
		// The remainder gains one bit in each step, so the early subtractions are narrow.
		remainder = append(bits{dividend[position]}, remainder...)
		difference, noBorrow := g.add(remainder, inverted(divisor[:len(remainder)]), g.truth)
		quotient[position] = g.and(noBorrow, zeroFrom[len(remainder)])
		remainder = g.choose(quotient[position], difference, remainder)
	}
	return quotient, remainder
}

// shiftRight is a barrel shifter. The vacated high bits get the value of `fill`.
func (g *gates) shiftRight(word, distance bits, fill qdimacs.Lit) bits {
	filled := slices.Repeat(bits{fill}, len(word))
	stage := 0
	for ; 1<<stage < len(word); stage++ {
		shifted := slices.Concat(word[1<<stage:], filled[:1<<stage])
		word = g.choose(distance[stage], shifted, word)
	}
	return g.choose(g.and(inverted(distance[stage:])...), word, filled)
}
