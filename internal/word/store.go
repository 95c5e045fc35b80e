// Package word turns operations on words (bit-vectors) into gates. The solver and the simplifier
// see only these gates.
//
// A [Store] holds hash-consed terms. Its constructors, such as [Store.Add], have the meaning that
// SMT-LIB gives them, and normalise as they build, so that x+y-x and y are the same [Term].
// A Boolean is a word of width 1, and a formula is a term of width 1. [Store.Simplify] removes
// quantified variables from a formula, and a [Blaster] turns terms into gates:
//
//	s := word.NewStore(0)
//	x := s.Variable("x", 8)
//	even := s.Equal(s.Extract(s.Mul(x, s.Int(6, 8)), 0, 0), s.Int(0, 1)) // the constant true
//	bits, err := word.NewBlaster(s, builder).Blast(even)
//
// The constructors require operands of equal width, and panic otherwise. [Store.Apply] takes an
// operator by its SMT-LIB name and returns an error instead, so it is the entry for users' input.
//
// No function recurses over the depth of a term. A store is not safe for concurrent use.
package word

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
)

// MaxWidth is the largest number of bits in a word.
const MaxWidth = 1 << 20

// ErrTooLarge is the cause when terms or their gates would exceed a store's limit.
var ErrTooLarge = errors.New("the formula is too large")

// Term is a word in a store. A term has a larger number than its operands. Zero is no term.
type Term int32

// kind is the operation of a node. There are fewer kinds than SMT-LIB operators, and the other
// operators are expressed through these kinds.
type kind uint8

const (
	constantKind kind = iota
	variableKind
	notKind
	andKind
	xorKind
	iteKind     // operands: condition, then, else
	sumKind     // operands: a constant, then pairs of a constant coefficient and a summand
	productKind // operands: the factors, none of them constant
	quotientKind
	remainderKind
	shiftLeftKind
	shiftRightKind
	signedShiftKind
	concatKind // operands: the parts, least significant first
	extractKind
	equalKind
	lessKind   // unsigned
	existsKind // operands: the body, then the bound variables
)

// node is what a store knows of one term.
type node struct {
	kind kind
	// quantified is true if the term contains a quantifier.
	quantified bool
	// newestVariable is the largest variable in the term, or zero if it has none.
	newestVariable Term
	width          int
	// low is the position of the lowest bit that an extraction takes.
	low      int
	operands []Term
	// value is a constant's unsigned value.
	value *big.Int
}

// nodeSize is about the memory of one node and its hash entry, counted in 32-bit literals.
const nodeSize = 40

// maxRuleDepth bounds the recursion of the simplification rules in the term constructors, which may
// rewrite an operand, then the operand's operands, and so on.
const maxRuleDepth = 8

// Store holds terms. Terms are never freed.
type Store struct {
	nodes []node
	// interned maps the encoding of a node to its term.
	interned map[string]Term
	// key is the buffer in which `intern` encodes a node, to look the node up in `interned`.
	key   []byte
	names map[Term]string
	// size is the memory that the nodes take. `limit` is the upper bound on `size`, and also on the
	// size of the gates that are built from the terms. The unit of both fields is the size of a
	// literal, 32 bits.
	size, limit int

	// expansions maps a product to its multiplied-out polynomial. It has no entry for a product
	// that is a monomial or too large.
	expansions map[Term]*linear
	// representatives maps a polynomial's normal form to the first term that had this form.
	representatives map[Term]Term
	// equations maps a difference a - b to the first equation a = b that was built with this
	// difference.
	equations map[Term]Term
	// extractions caches the results of Extract.
	extractions map[slice]Term
	// ruleDepth counts the simplification rules that are currently running inside each other. It is
	// at most maxRuleDepth.
	ruleDepth int
	// visits counts the nodes that traversals have visited. The budget of Simplify is measured in
	// these visits.
	visits int
}

// NewStore returns an empty store. maxLiterals bounds the memory of its terms, and the size of the
// gates of each of its blasters, in literals. Zero means no bound.
func NewStore(maxLiterals int) *Store {
	if maxLiterals <= 0 {
		maxLiterals = math.MaxInt
	}
	return &Store{
		nodes:           make([]node, 1),
		interned:        map[string]Term{},
		names:           map[Term]string{},
		limit:           maxLiterals,
		expansions:      map[Term]*linear{},
		representatives: map[Term]Term{},
		equations:       map[Term]Term{},
		extractions:     map[slice]Term{},
	}
}

// minTermLimit is the memory that terms may always take, however low the user's limit on literals
// is. The unit is the size of a literal, 32 bits. The minimum is needed because a term is much
// larger than a literal: the terms of a formula could exceed a low limit although the formula's
// circuit is within the limit.
const minTermLimit = 1 << 20

// CheckSize returns an error that wraps [ErrTooLarge] if the terms exceed the store's limit.
func (s *Store) CheckSize() error { return s.checkRoom(0) }

func (s *Store) checkRoom(literals int) error {
	if s.size+literals > max(s.limit, minTermLimit) {
		return s.tooLarge()
	}
	return nil
}

func (s *Store) tooLarge() error {
	return fmt.Errorf("%w: it would take more than %d literals", ErrTooLarge, s.limit)
}

// CheckWidth returns an error unless a word can have the width.
func CheckWidth(width int) error {
	if width < 1 || width > MaxWidth {
		return fmt.Errorf("a word has from 1 to %d bits, not %d", MaxWidth, width)
	}
	return nil
}

// Width returns the number of a term's bits.
func (s *Store) Width(t Term) int { return s.nodes[t].width }

// Name returns the name that a variable was given.
func (s *Store) Name(variable Term) string { return s.names[variable] }

// Value returns the unsigned value of a constant, and nil for any other term.
// The caller must not change the value.
func (s *Store) Value(t Term) *big.Int { return s.nodes[t].value }

// Variable returns a new variable. Its name is only a label, and need not be unique.
func (s *Store) Variable(name string, width int) Term {
	variable := Term(len(s.nodes))
	s.add(node{kind: variableKind, width: width, newestVariable: variable})
	s.names[variable] = name
	return variable
}

// Constant returns a value modulo 2^width, so a negative value gives its two's complement.
func (s *Store) Constant(value *big.Int, width int) Term {
	return s.intern(node{kind: constantKind, width: width, value: truncated(value, width)})
}

// Int is [Store.Constant] for a small value.
func (s *Store) Int(value int64, width int) Term { return s.Constant(big.NewInt(value), width) }

// Bool returns the constant of width 1 that stands for a truth value.
func (s *Store) Bool(value bool) Term {
	if value {
		return s.Int(1, 1)
	}
	return s.Int(0, 1)
}

// intern returns the unique term with the content of n, and adds the term to the store if it is
// new. The store keeps n.operands without copying it, so the caller must not change n.operands
// afterwards.
func (s *Store) intern(n node) Term {
	key := append(s.key[:0], byte(n.kind))
	key = binary.AppendUvarint(key, uint64(n.width))
	key = binary.AppendUvarint(key, uint64(n.low))
	for _, operand := range n.operands {
		key = binary.AppendUvarint(key, uint64(operand))
		n.quantified = n.quantified || s.nodes[operand].quantified
		n.newestVariable = max(n.newestVariable, s.nodes[operand].newestVariable)
	}
	if n.value != nil {
		key = append(key, n.value.Bytes()...)
	}
	s.key = key
	if known, found := s.interned[string(key)]; found {
		return known
	}
	t := s.add(n)
	s.interned[string(key)] = t
	s.size += len(key) / 2
	return t
}

func (s *Store) add(n node) Term {
	s.nodes = append(s.nodes, n)
	s.size += nodeSize + len(n.operands)
	return Term(len(s.nodes) - 1)
}

// operation returns the hash-consed term with exactly this operator and these operands. It applies
// no simplification rule.
func (s *Store) operation(k kind, width int, operands ...Term) Term {
	return s.intern(node{kind: k, width: width, operands: operands})
}

func (s *Store) is(t Term, k kind) bool { return s.nodes[t].kind == k }

func (s *Store) operands(t Term) []Term { return s.nodes[t].operands }

func (s *Store) isConstant(t Term) bool { return s.is(t, constantKind) }

func (s *Store) isZero(t Term) bool { return s.isConstant(t) && s.Value(t).Sign() == 0 }

func (s *Store) isOnes(t Term) bool {
	return s.isConstant(t) && s.Value(t).Cmp(ones(s.Width(t))) == 0
}

// commonWidth returns the width that all operands must have.
func (s *Store) commonWidth(operands ...Term) int {
	width := s.Width(operands[0])
	for _, operand := range operands {
		if s.Width(operand) != width {
			panic(fmt.Sprintf("word: operands of %d and %d bits", width, s.Width(operand)))
		}
	}
	return width
}

// descend calls `rule` and returns its result. `rule` is a simplification rule that calls
// constructors, which may call descend again. To bound this recursion, descend returns zero without
// calling `rule` if maxRuleDepth calls are already nested.
func (s *Store) descend(rule func() Term) Term {
	if s.ruleDepth == maxRuleDepth {
		return 0
	}
	s.ruleDepth++
	result := rule()
	s.ruleDepth--
	return result
}

var one = big.NewInt(1)

var minusOne = big.NewInt(-1)

func powerOfTwo(exponent int) *big.Int { return new(big.Int).Lsh(one, uint(exponent)) }

// ones returns 2^width - 1.
func ones(width int) *big.Int { return new(big.Int).Sub(powerOfTwo(width), one) }

// truncated returns a value modulo 2^width, as a new number.
func truncated(value *big.Int, width int) *big.Int {
	if value.Sign() >= 0 && value.BitLen() <= width {
		return new(big.Int).Set(value)
	}
	return new(big.Int).And(value, ones(width))
}
