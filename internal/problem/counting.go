package problem

// This file encodes cardinality constraints and weighted sums as gates.

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/qcir"
	"qprep/qdimacs"
)

// GateMaker adds a gate to some circuit, and returns the gate's literal.
type GateMaker func(kind qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit

// AtLeast returns a gate that is true if at least k of the literals are true.
//
// A sorting network counts the literals. Its output passes through an XOR gate with one input,
// which does not change the value. The search for an unsatisfiable core splits AND gates but never
// XOR gates, so it treats the cardinality constraint as one unit.
func (gate GateMaker) AtLeast(k int, lits []qdimacs.Lit) qdimacs.Lit {
	switch {
	case k <= 0:
		return gate(qcir.And)
	case k > len(lits):
		return gate(qcir.Or)
	case k == 1:
		return gate(qcir.Or, lits...)
	case 2*k > len(lits)+1:
		// At least k literals are true unless len(lits)-k+1 of them are false. Counting the false
		// literals needs a smaller sorting network here.
		return gate(qcir.Xor, -gate.AtLeast(len(lits)-k+1, negated(lits)))
	}
	return gate(qcir.Xor, gate.sorted(lits, k)[k-1])
}

// sorted returns the first k outputs of Batcher's odd-even sorting network, or all outputs if there
// are fewer. Output i, counted from 0, is true if more than i of the literals are true. Comparators
// that only later outputs need are left out.
func (gate GateMaker) sorted(lits []qdimacs.Lit, k int) []qdimacs.Lit {
	if len(lits) <= 1 {
		return lits
	}
	half := len(lits) / 2
	return gate.merged(gate.sorted(lits[:half], k), gate.sorted(lits[half:], k), k)
}

// merged is the merging step of a sorting network. It merges two sorted lists of literals, and
// returns at most the first k outputs.
func (gate GateMaker) merged(a, b []qdimacs.Lit, k int) (out []qdimacs.Lit) {
	a = a[:min(len(a), k)]
	b = b[:min(len(b), k)]
	if len(a) == 0 || len(b) == 0 {
		return slices.Concat(a, b)
	}
	if len(a)+len(b) > 2 {
		evens := gate.merged(everyOther(a), everyOther(b), k/2+1)
		odds := gate.merged(everyOther(a[1:]), everyOther(b[1:]), k/2)
		out = []qdimacs.Lit{evens[0]}
		a = evens[1:]
		b = odds
	}
	// Each comparator gives the larger and then the smaller of two literals.
	for len(a) > 0 && len(b) > 0 && len(out) < k {
		out = append(out, gate(qcir.Or, a[0], b[0]))
		if len(out) < k {
			out = append(out, gate(qcir.And, a[0], b[0]))
		}
		a = a[1:]
		b = b[1:]
	}
	out = slices.Concat(out, a, b)
	return out[:min(len(out), k)]
}

// everyOther returns the literals at the even indices.
func everyOther(lits []qdimacs.Lit) (half []qdimacs.Lit) {
	for i := 0; i < len(lits); i += 2 {
		half = append(half, lits[i])
	}
	return half
}

// Term is a literal with a weight.
type Term struct {
	Lit    qdimacs.Lit
	Weight int64
}

// Exceeds builds gates that add up the weights of the true literals. The weights must be positive.
// Exceeds returns a function that takes a bound from 0 to limit-1. That function returns a gate
// that is true if the sum is more than the bound.
//
// A small sum is counted in unary, because a solver then sees at once that a partial sum is too
// large. A larger sum is added in binary.
func (gate GateMaker) Exceeds(terms []Term, limit int64) func(bound int64) qdimacs.Lit {
	// units is the sum in unary: it repeats each literal as many times as the literal's weight, but
	// at most limit times.
	var units []qdimacs.Lit
	for _, t := range terms {
		for range min(t.Weight, limit) {
			if len(units) == tuning.MaxUnarySum {
				sum := gate.binarySum(terms)
				return func(bound int64) qdimacs.Lit { return gate.greater(sum, bound) }
			}
			units = append(units, t.Lit)
		}
	}
	moreThan := gate.sorted(units, int(limit))
	return func(bound int64) qdimacs.Lit {
		if bound >= int64(len(moreThan)) {
			return gate(qcir.Or)
		}
		return moreThan[bound]
	}
}

// binarySum returns the sum of the true literals' weights, lowest bit first. It adds each column of
// bits with full and half adders.
func (gate GateMaker) binarySum(terms []Term) (sum []qdimacs.Lit) {
	var heaviest int64
	for _, t := range terms {
		heaviest = max(heaviest, t.Weight)
	}
	var column []qdimacs.Lit
	for bit := 0; len(column) > 0 || heaviest>>bit > 0; bit++ {
		for _, t := range terms {
			if t.Weight>>bit&1 == 1 {
				column = append(column, t.Lit)
			}
		}
		var carries []qdimacs.Lit
		for len(column) > 1 {
			added := column[:min(len(column), 3)]
			carries = append(carries, gate.AtLeast(2, added))
			column = append(column[len(added):], gate(qcir.Xor, added...))
		}
		sum = append(sum, gate(qcir.Or, column...))
		column = carries
	}
	return sum
}

// greater returns a gate that is true if a binary number, lowest bit first, is more than a bound.
func (gate GateMaker) greater(number []qdimacs.Lit, bound int64) qdimacs.Lit {
	// The loop goes from the lowest bit upward. After i iterations, `greater` is true if the lowest
	// i bits of the number exceed the lowest i bits of the bound.
	greater := gate(qcir.Or)
	if bound>>len(number) > 0 {
		return greater
	}
	for bit, digit := range number {
		if bound>>bit&1 == 1 {
			greater = gate(qcir.And, digit, greater)
		} else {
			greater = gate(qcir.Or, digit, greater)
		}
	}
	return greater
}
