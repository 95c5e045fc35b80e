package smtlib

// The operators outside the standard that Z3 writes in the scripts of its to_smt2().

import (
	"errors"
	"fmt"
	"math/bits"

	"qprep/internal/word"
)

// synonyms maps non-standard operator names to the names of the SMT-LIB standard.
var synonyms = map[string]string{
	"implies":  "=>",
	"bvudiv_i": "bvudiv",
	"bvurem_i": "bvurem",
	"bvsdiv_i": "bvsdiv",
	"bvsrem_i": "bvsrem",
	"bvsmod_i": "bvsmod",
}

// extension describes a non-standard operator. The operator has no indices, and all its operands
// have the same width.
type extension struct {
	signature word.Signature
	arity     int
	build     func(s *word.Store, operands []word.Term) (word.Term, error)
}

var extensions = map[string]extension{
	"bvredor":          {signature: word.Arithmetic, arity: 1, build: anyBit},
	"bvredand":         {signature: word.Arithmetic, arity: 1, build: everyBit},
	"ext_rotate_left":  {signature: word.Arithmetic, arity: 2, build: rotateLeft},
	"ext_rotate_right": {signature: word.Arithmetic, arity: 2, build: rotateRight},
	"bvumul_noovfl":    {signature: word.Predicate, arity: 2, build: productFits},
	"bvsmul_noovfl":    {signature: word.Predicate, arity: 2, build: productIsNotTooHigh},
	"bvsmul_noudfl":    {signature: word.Predicate, arity: 2, build: productIsNotTooLow},
}

// counter describes a pseudo-Boolean operator of Z3, such as (_ at-most k). The operator compares
// the total weight of its true operands with its first index, k.
type counter struct {
	// comparison names the operator that compares the total weight of the true operands with the
	// bound. The bound is the first index, such as k in (_ at-most k).
	comparison string
	// isWeighted is true if the operator's indices give a weight for each operand. These weights
	// follow the first index, which is the bound.
	isWeighted bool
}

var counters = map[string]counter{
	"at-most":  {comparison: "bvsle"},
	"at-least": {comparison: "bvsge"},
	"pble":     {comparison: "bvsle", isWeighted: true},
	"pbge":     {comparison: "bvsge", isWeighted: true},
	"pbeq":     {comparison: "=", isWeighted: true},
}

func signatureOf(name string) (signature word.Signature, found bool) {
	if standard, isSynonym := synonyms[name]; isSynonym {
		name = standard
	}
	if operator, isExtension := extensions[name]; isExtension {
		return operator.signature, true
	}
	if _, isCounter := counters[name]; isCounter {
		return word.Connective, true
	}
	return word.SignatureOf(name)
}

func applyOperator(s *word.Store, name string, indices []int, operands []word.Term) (word.Term, error) {
	if standard, isSynonym := synonyms[name]; isSynonym {
		name = standard
	}
	if operator, isCounter := counters[name]; isCounter {
		return operator.build(s, indices, operands)
	}
	operator, isExtension := extensions[name]
	if !isExtension {
		return s.Apply(name, indices, operands...)
	}
	sameWidth := s.Width(operands[0]) == s.Width(operands[len(operands)-1])
	if len(indices) > 0 || len(operands) != operator.arity || !sameWidth {
		return 0, fmt.Errorf("%s takes %d operands of one width, and no index", name, operator.arity)
	}
	return operator.build(s, operands)
}

func (c counter) build(s *word.Store, indices []int, operands []word.Term) (word.Term, error) {
	if c.isWeighted && len(indices) != 1+len(operands) || !c.isWeighted && len(indices) != 1 {
		return 0, errors.New("the indices must be a bound and, for pble, pbge and pbeq, the weights")
	}
	weights := make([]int64, len(operands))
	largest := int64(max(indices[0], -indices[0]))
	for i := range weights {
		weights[i] = 1
		if c.isWeighted {
			weights[i] = int64(indices[i+1])
		}
		largest += max(weights[i], -weights[i])
	}
	width := bits.Len64(uint64(largest)) + 1
	summands := make([]word.Term, len(operands))
	for i, operand := range operands {
		summands[i] = s.Ite(operand, s.Int(weights[i], width), s.Int(0, width))
	}
	return s.Apply(c.comparison, nil, s.Add(summands...), s.Int(int64(indices[0]), width))
}

func anyBit(s *word.Store, operands []word.Term) (word.Term, error) {
	return s.Apply("distinct", nil, operands[0], s.Int(0, s.Width(operands[0])))
}

func everyBit(s *word.Store, operands []word.Term) (word.Term, error) {
	return s.Apply("=", nil, operands[0], s.Int(-1, s.Width(operands[0])))
}

// rotationDistances returns the second operand modulo the width, and the width minus this number.
func rotationDistances(s *word.Store, operands []word.Term) (forward, backward word.Term) {
	width := s.Int(int64(s.Width(operands[0])), s.Width(operands[0]))
	forward = s.Rem(operands[1], width)
	return forward, s.Sub(width, forward)
}

func rotateLeft(s *word.Store, operands []word.Term) (word.Term, error) {
	forward, backward := rotationDistances(s, operands)
	return s.Or(s.ShiftLeft(operands[0], forward), s.ShiftRight(operands[0], backward)), nil
}

func rotateRight(s *word.Store, operands []word.Term) (word.Term, error) {
	forward, backward := rotationDistances(s, operands)
	return s.Or(s.ShiftRight(operands[0], forward), s.ShiftLeft(operands[0], backward)), nil
}

func productFits(s *word.Store, operands []word.Term) (word.Term, error) {
	overflows, err := s.Apply("bvumulo", nil, operands...)
	if err != nil {
		return 0, err
	}
	return s.Not(overflows), nil
}

func signsDiffer(s *word.Store, operands []word.Term) word.Term {
	return s.Bit(s.Xor(operands...), s.Width(operands[0])-1)
}

func productIsNotTooHigh(s *word.Store, operands []word.Term) (word.Term, error) {
	overflows, err := s.Apply("bvsmulo", nil, operands...)
	if err != nil {
		return 0, err
	}
	return s.Implies(overflows, signsDiffer(s, operands)), nil
}

func productIsNotTooLow(s *word.Store, operands []word.Term) (word.Term, error) {
	overflows, err := s.Apply("bvsmulo", nil, operands...)
	if err != nil {
		return 0, err
	}
	return s.Implies(overflows, s.Not(signsDiffer(s, operands))), nil
}
