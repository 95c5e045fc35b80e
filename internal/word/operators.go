package word

import (
	"fmt"
	"slices"
)

// Signature says which sorts an operator takes and gives in SMT-LIB.
// A store does not tell Booleans from words of one bit, but a reader of scripts must.
type Signature uint8

// These constants classify the SMT-LIB operators by the sorts of their operands and results.
const (
	// Arithmetic operators take words and give a word.
	Arithmetic Signature = iota
	// Predicate operators take words and give a Boolean.
	Predicate
	// Connective operators take Booleans and give a Boolean.
	Connective
	// Equality operators take operands of any one sort and give a Boolean.
	Equality
	// Choice is the signature of the operator ite, which takes a Boolean and two operands of the
	// same sort.
	Choice
)

// operator is one row of the table of operators.
type operator struct {
	signature Signature
	// indices is the number of numerals that follow the name, as in (_ extract 7 0).
	indices int
	// arity is the number of operands. A variadic operator also takes more.
	arity    int
	variadic bool
	// mixesWidths is true if the operands may differ in width.
	mixesWidths bool
	// check, if set, rejects indices and operands before anything is built.
	check func(s *Store, indices []int, operands []Term) error
	build func(s *Store, indices []int, operands []Term) Term
}

type binaryFunc func(s *Store, a, b Term) Term

func unary(signature Signature, f func(*Store, Term) Term) operator {
	build := func(s *Store, _ []int, operands []Term) Term { return f(s, operands[0]) }
	return operator{signature: signature, arity: 1, build: build}
}

func dyadic(signature Signature, f binaryFunc) operator {
	build := func(s *Store, _ []int, operands []Term) Term { return f(s, operands[0], operands[1]) }
	return operator{signature: signature, arity: 2, build: build}
}

func variadic(signature Signature, arity int, f func(*Store, ...Term) Term) operator {
	build := func(s *Store, _ []int, operands []Term) Term { return f(s, operands...) }
	return operator{signature: signature, arity: arity, variadic: true, build: build}
}

// indexed returns an operator with one index and one operand.
// resultWidth gives the width of the result for an operand's width and an index.
func indexed(f func(*Store, Term, int) Term, resultWidth func(width, index int) int) operator {
	return operator{
		indices: 1,
		arity:   1,
		check: func(s *Store, indices []int, operands []Term) error {
			return CheckWidth(resultWidth(s.Width(operands[0]), indices[0]))
		},
		build: func(s *Store, indices []int, operands []Term) Term {
			return f(s, operands[0], indices[0])
		},
	}
}

func sameWidth(width, _ int) int { return width }

func extendedWidth(width, extra int) int { return width + extra }

func repeatedWidth(width, copies int) int { return width * copies }

func swapped(f binaryFunc) binaryFunc {
	return func(s *Store, a, b Term) Term { return f(s, b, a) }
}

func complemented(f func(*Store, ...Term) Term) binaryFunc {
	return func(s *Store, a, b Term) Term { return s.Not(f(s, a, b)) }
}

// operators has the operators of the SMT-LIB logic BV, and the overflow predicates.
var operators = map[string]operator{
	"not": unary(Connective, (*Store).Not),
	"and": variadic(Connective, 0, (*Store).And),
	"or":  variadic(Connective, 0, (*Store).Or),
	"xor": variadic(Connective, 1, (*Store).Xor),
	"=>":  variadic(Connective, 2, (*Store).implicationChain),
	"=":   variadic(Equality, 2, (*Store).allEqual),
	"distinct": {
		signature: Equality, arity: 1, variadic: true, check: checkDistinct, build: buildDistinct,
	},
	"ite": {signature: Choice, arity: 3, mixesWidths: true, check: checkIte, build: buildIte},

	"concat":       {arity: 2, variadic: true, mixesWidths: true, check: checkConcat, build: buildConcat},
	"extract":      {indices: 2, arity: 1, check: checkExtract, build: buildExtract},
	"zero_extend":  indexed((*Store).ZeroExtend, extendedWidth),
	"sign_extend":  indexed((*Store).SignExtend, extendedWidth),
	"repeat":       indexed((*Store).Repeat, repeatedWidth),
	"rotate_left":  indexed((*Store).RotateLeft, sameWidth),
	"rotate_right": indexed((*Store).rotateRight, sameWidth),

	"bvnot":  unary(Arithmetic, (*Store).Not),
	"bvand":  variadic(Arithmetic, 1, (*Store).And),
	"bvor":   variadic(Arithmetic, 1, (*Store).Or),
	"bvxor":  variadic(Arithmetic, 1, (*Store).Xor),
	"bvnand": dyadic(Arithmetic, complemented((*Store).And)),
	"bvnor":  dyadic(Arithmetic, complemented((*Store).Or)),
	"bvxnor": dyadic(Arithmetic, complemented((*Store).Xor)),
	"bvcomp": dyadic(Arithmetic, (*Store).Equal),
	"bvneg":  unary(Arithmetic, (*Store).Neg),
	"bvadd":  variadic(Arithmetic, 1, (*Store).Add),
	"bvsub":  variadic(Arithmetic, 2, (*Store).subtractAll),
	"bvmul":  variadic(Arithmetic, 1, (*Store).Mul),
	"bvudiv": dyadic(Arithmetic, (*Store).Div),
	"bvurem": dyadic(Arithmetic, (*Store).Rem),
	"bvsdiv": dyadic(Arithmetic, (*Store).SignedDiv),
	"bvsrem": dyadic(Arithmetic, (*Store).SignedRem),
	"bvsmod": dyadic(Arithmetic, (*Store).SignedMod),
	"bvshl":  dyadic(Arithmetic, (*Store).ShiftLeft),
	"bvlshr": dyadic(Arithmetic, (*Store).ShiftRight),
	"bvashr": dyadic(Arithmetic, (*Store).SignedShiftRight),

	"bvult": dyadic(Predicate, (*Store).Less),
	"bvule": dyadic(Predicate, (*Store).LessOrEqual),
	"bvugt": dyadic(Predicate, swapped((*Store).Less)),
	"bvuge": dyadic(Predicate, swapped((*Store).LessOrEqual)),
	"bvslt": dyadic(Predicate, (*Store).SignedLess),
	"bvsle": dyadic(Predicate, (*Store).SignedLessOrEqual),
	"bvsgt": dyadic(Predicate, swapped((*Store).SignedLess)),
	"bvsge": dyadic(Predicate, swapped((*Store).SignedLessOrEqual)),

	"bvnego":  unary(Predicate, (*Store).isMostNegative),
	"bvuaddo": dyadic(Predicate, (*Store).addOverflows),
	"bvsaddo": dyadic(Predicate, (*Store).signedAddOverflows),
	"bvusubo": dyadic(Predicate, (*Store).Less),
	"bvssubo": dyadic(Predicate, (*Store).signedSubOverflows),
	"bvumulo": dyadic(Predicate, (*Store).mulOverflows),
	"bvsmulo": dyadic(Predicate, (*Store).signedMulOverflows),
	"bvsdivo": dyadic(Predicate, (*Store).signedDivOverflows),
}

// SignatureOf returns the signature of the operator that has the given SMT-LIB name, and reports
// whether the operator exists.
func SignatureOf(name string) (signature Signature, found bool) {
	op, found := operators[name]
	return op.signature, found
}

// maxIndex is the largest index that an operator such as (_ extract i j) accepts. It is small
// enough that computing a width from the indices cannot overflow.
const maxIndex = 1<<31 - 1

// Apply applies the operator with an SMT-LIB name, such as "bvadd", "=" or "ite". `indices` has the
// numerals of an indexed operator, such as 7 and 0 for (_ extract 7 0), and is otherwise empty.
// Apply reports an unknown name, operands that do not fit, and a store that has outgrown its limit.
func (s *Store) Apply(name string, indices []int, operands ...Term) (Term, error) {
	op, found := operators[name]
	if !found {
		return 0, fmt.Errorf("%q is no operator on Booleans or bit-vectors", name)
	}
	if err := s.checkApplication(op, indices, operands); err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	return op.build(s, indices, operands), s.CheckSize()
}

func (s *Store) checkApplication(op operator, indices []int, operands []Term) error {
	isOutOfRange := func(index int) bool { return index < 0 || index > maxIndex }
	switch {
	case len(indices) != op.indices:
		return fmt.Errorf("the number of indices must be %d, not %d", op.indices, len(indices))
	case slices.ContainsFunc(indices, isOutOfRange):
		return fmt.Errorf("an index must be from 0 to %d", maxIndex)
	case op.variadic && len(operands) < op.arity:
		return fmt.Errorf("the number of operands must be at least %d, not %d", op.arity, len(operands))
	case !op.variadic && len(operands) != op.arity:
		return fmt.Errorf("the number of operands must be %d, not %d", op.arity, len(operands))
	}
	if op.signature == Connective {
		operands = append([]Term{s.Bool(true)}, operands...)
	}
	if !op.mixesWidths {
		if err := s.checkSameWidth(operands); err != nil {
			return err
		}
	}
	if op.check != nil {
		return op.check(s, indices, operands)
	}
	return nil
}

func (s *Store) checkSameWidth(operands []Term) error {
	for _, t := range operands {
		if first := s.Width(operands[0]); s.Width(t) != first {
			return fmt.Errorf("the operands must have the same width, not %d and %d", first, s.Width(t))
		}
	}
	return nil
}

func checkIte(s *Store, _ []int, operands []Term) error {
	if width := s.Width(operands[0]); width != 1 {
		return fmt.Errorf("the condition must be a Boolean, not a word of %d bits", width)
	}
	return s.checkSameWidth(operands[1:])
}

func buildIte(s *Store, _ []int, operands []Term) Term {
	return s.Ite(operands[0], operands[1], operands[2])
}

func checkConcat(s *Store, _ []int, operands []Term) error {
	width := 0
	for _, t := range operands {
		width += s.Width(t)
	}
	return CheckWidth(width)
}

func buildConcat(s *Store, _ []int, operands []Term) Term {
	parts := slices.Clone(operands)
	slices.Reverse(parts)
	return s.FromParts(parts...)
}

func checkExtract(s *Store, indices []int, operands []Term) error {
	high := indices[0]
	low := indices[1]
	if width := s.Width(operands[0]); high < low || high >= width {
		return fmt.Errorf("a word of %d bits has no bits from %d down to %d", width, high, low)
	}
	return nil
}

func buildExtract(s *Store, indices []int, operands []Term) Term {
	return s.Extract(operands[0], indices[0], indices[1])
}

func checkDistinct(s *Store, _ []int, operands []Term) error {
	return s.checkRoom(len(operands) * len(operands) * nodeSize)
}

func buildDistinct(s *Store, _ []int, operands []Term) Term {
	var differences []Term
	for i, a := range operands {
		for _, b := range operands[:i] {
			differences = append(differences, s.Not(s.Equal(a, b)))
		}
	}
	return s.And(differences...)
}

func (s *Store) allEqual(operands ...Term) Term {
	var equations []Term
	for i, t := range operands[1:] {
		equations = append(equations, s.Equal(operands[i], t))
	}
	return s.And(equations...)
}

// implicationChain is =>, which associates to the right.
func (s *Store) implicationChain(operands ...Term) Term {
	last := len(operands) - 1
	return s.Implies(s.And(operands[:last]...), operands[last])
}

func (s *Store) subtractAll(operands ...Term) Term {
	return s.Sub(operands[0], s.Add(operands[1:]...))
}

func (s *Store) rotateRight(t Term, distance int) Term { return s.RotateLeft(t, -distance) }

func (s *Store) isMostNegative(t Term) Term {
	return s.Equal(t, s.Constant(powerOfTwo(s.Width(t)-1), s.Width(t)))
}

func (s *Store) addOverflows(a, b Term) Term { return s.Less(s.Not(a), b) }

func (s *Store) signedAddOverflows(a, b Term) Term {
	sign := s.signBit(s.Add(a, b))
	return s.And(s.Xor(sign, s.signBit(a)), s.Xor(sign, s.signBit(b)))
}

func (s *Store) signedSubOverflows(a, b Term) Term {
	sign := s.signBit(s.Sub(a, b))
	return s.And(s.Xor(sign, s.signBit(a)), s.Xor(s.signBit(a), s.signBit(b)))
}

func (s *Store) mulOverflows(a, b Term) Term {
	width := s.Width(a)
	product := s.Mul(s.ZeroExtend(a, width), s.ZeroExtend(b, width))
	return s.Not(s.equalsZero(s.Extract(product, 2*width-1, width)))
}

func (s *Store) signedMulOverflows(a, b Term) Term {
	width := s.Width(a)
	product := s.Mul(s.SignExtend(a, width), s.SignExtend(b, width))
	signs := s.Extract(product, 2*width-1, width-1)
	return s.Not(s.Or(s.equalsZero(signs), s.equalsZero(s.Not(signs))))
}

func (s *Store) signedDivOverflows(a, b Term) Term {
	return s.And(s.isMostNegative(a), s.equalsZero(s.Not(b)))
}
