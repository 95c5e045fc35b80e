package problem

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/qcir"
	"qprep/qdimacs"
)

// GateMaker adds a gate to some circuit, and returns its literal.
type GateMaker func(kind qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit

// AtLeast returns a gate that is true if at least k of the literals are. A parity of one input stands for a gate that
// cores would otherwise take apart.
func (gate GateMaker) AtLeast(k int, lits []qdimacs.Lit) qdimacs.Lit {
	switch {
	case k <= 0:
		return gate(qcir.And)
	case k > len(lits):
		return gate(qcir.Or)
	case k == 1:
		return gate(qcir.Or, lits...)
	case 2*k > len(lits)+1:
		return gate(qcir.Xor, -gate.AtLeast(len(lits)-k+1, negated(lits)))
	}
	return gate(qcir.Xor, gate.sorted(lits, k)[k-1])
}

// sorted returns at most k literals, of which the i-th is true if at least i of the given ones are. It is Batcher's
// sorting network without the comparators that only later outputs need.
func (gate GateMaker) sorted(lits []qdimacs.Lit, k int) []qdimacs.Lit {
	if len(lits) <= 1 {
		return lits
	}
	return gate.merged(gate.sorted(lits[:len(lits)/2], k), gate.sorted(lits[len(lits)/2:], k), k)
}

func (gate GateMaker) merged(a, b []qdimacs.Lit, k int) (out []qdimacs.Lit) {
	a = a[:min(len(a), k)]
	b = b[:min(len(b), k)]
	if len(a) == 0 || len(b) == 0 {
		return slices.Concat(a, b)
	}
	if len(a)+len(b) > 2 {
		evens := gate.merged(everyOther(a), everyOther(b), k/2+1)
		odds := gate.merged(everyOther(a[1:]), everyOther(b[1:]), k/2)
		out = evens[:1:1]
		a = evens[1:]
		b = odds
	}
	for ; len(a) > 0 && len(b) > 0 && len(out) < k; a, b = a[1:], b[1:] {
		out = append(out, gate(qcir.Or, a[0], b[0]))
		if len(out) < k {
			out = append(out, gate(qcir.And, a[0], b[0]))
		}
	}
	out = slices.Concat(out, a, b)
	return out[:min(len(out), k)]
}

func everyOther(lits []qdimacs.Lit) (half []qdimacs.Lit) {
	for i := 0; i < len(lits); i += 2 {
		half = append(half, lits[i])
	}
	return half
}

// Term is a literal with a positive weight.
type Term struct {
	Lit    qdimacs.Lit
	Weight int64
}

// Exceeds returns a gate that is true if the weights of the true literals add up to more than a bound. The bound is
// a binary number, lowest bit first, and must be below limit. A small sum is counted in unary, where a solver sees
// at once that a partial sum is too large.
func (gate GateMaker) Exceeds(terms []Term, bound []qdimacs.Lit, limit int64) qdimacs.Lit {
	var units []qdimacs.Lit
	for _, t := range terms {
		for i := int64(0); i < min(t.Weight, limit) && len(units) <= tuning.MaxUnarySum; i++ {
			units = append(units, t.Lit)
		}
	}
	if len(units) > tuning.MaxUnarySum {
		return gate.greater(gate.binarySum(terms), bound)
	}
	var cases []qdimacs.Lit
	for i, more := range gate.sorted(units, int(limit)) {
		inputs := []qdimacs.Lit{more}
		for bit, l := range bound {
			inputs = append(inputs, l*qdimacs.Lit(2*(i>>bit&1)-1))
		}
		cases = append(cases, gate(qcir.And, inputs...))
	}
	return gate(qcir.Or, cases...)
}

// binarySum adds up each column of bits with full and half adders.
func (gate GateMaker) binarySum(terms []Term) (sum []qdimacs.Lit) {
	var column []qdimacs.Lit
	for bit := 0; len(column) > 0 || slices.ContainsFunc(terms, func(t Term) bool { return t.Weight>>bit > 0 }); bit++ {
		for _, t := range terms {
			if t.Weight>>bit&1 == 1 {
				column = append(column, t.Lit)
			}
		}
		var carries []qdimacs.Lit
		for len(column) > 1 {
			added := column[:min(len(column), 3)]
			carries, column = append(carries, gate.AtLeast(2, added)), append(column[len(added):], gate(qcir.Xor, added...))
		}
		sum = append(sum, gate(qcir.Or, column...))
		column = carries
	}
	return sum
}

// greater compares two binary numbers.
func (gate GateMaker) greater(a, b []qdimacs.Lit) qdimacs.Lit {
	zero := gate(qcir.Or)
	greater := zero
	for bit := range max(len(a), len(b)) {
		digit := func(number []qdimacs.Lit) qdimacs.Lit {
			return append(slices.Clip(number[min(bit, len(number)):]), zero)[0]
		}
		greater = gate(qcir.Ite, digit(b), gate(qcir.And, digit(a), greater), gate(qcir.Or, digit(a), greater))
	}
	return greater
}
