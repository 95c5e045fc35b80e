package query

// This file connects a Solver to package word, which implements bit-vector terms.
//
// A bit-vector stays a word-level term until one of its bits is needed as a literal. Only then is
// it bit-blasted into the solver's gates. In the other direction, a literal of the solver is
// represented in terms by a word-level variable, called a leaf. All bits of a declared bit-vector
// share one leaf.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/problem"
	"qprep/internal/word"
	"qprep/internal/word/smtlib"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Word is a numeric handle for a bit-vector in a solver. Handles are never reused, and zero is not
// a valid handle.
type Word int32

// firstWord is the handle of a solver's first bit-vector. It is far from the usual numbers of
// variables and gates, so that a C program that confuses handles with literals gets an error.
const firstWord Word = 1 << 30

// maxWordLiterals limits the size of a solver's bit-vector terms, both in memory and after
// bit-blasting.
const maxWordLiterals = 500_000_000

// numberedTerm is a word with the term that it stands for.
type numberedTerm struct {
	number Word
	term   word.Term
}

// termBit is one bit of a term, or the negation of that bit.
type termBit struct {
	term     word.Term
	position int
	negated  bool
}

// words holds the bit-vectors of a Solver, and the links between their word-level terms and the
// solver's literals.
type words struct {
	store *word.Store
	// numbered lists the bit-vector words that currently exist, with their terms, sorted by word
	// number. Pop removes words from it.
	numbered []numberedTerm
	next     Word
	// leaves lists the word-level variables that currently stand for literals of the solver.
	// leafBits maps each such variable to the literals that are its bits.
	leaves   []word.Term
	leafBits map[word.Term][]qdimacs.Lit
	// meaning links the solver's variables and gates to word-level terms. If meaning[v] is bit i of
	// the term t, then v equals that bit. The keys are the bits of word-level variables, and the
	// gates that Solver.literalOf has created for one-bit terms.
	meaning map[qdimacs.Var]termBit
	// blaster is the bit-blaster, which caches the gates that it has made. It is created on first
	// use, and is reset to nil when a Pop removes any of these gates.
	blaster *word.Blaster
	// blastedGates is the number of gates that the solver had after the bit-blaster last added a
	// gate.
	blastedGates int
}

func newWords() words {
	return words{
		store:    word.NewStore(maxWordLiterals),
		next:     firstWord,
		leafBits: map[word.Term][]qdimacs.Lit{},
		meaning:  map[qdimacs.Var]termBit{},
	}
}

// backTo implements Pop for bit-vectors. It removes the words and the word-level variables that
// were added since the state `closed` was recorded. It also forgets the terms of the gates in
// `popped`, which the Pop removes from the solver.
func (ws *words) backTo(closed scope, popped []qcir.Gate) {
	for _, leaf := range ws.leaves[closed.leaves:] {
		for _, l := range ws.leafBits[leaf] {
			delete(ws.meaning, l.Var())
		}
	}
	for _, g := range popped {
		delete(ws.meaning, g.Output)
	}
	ws.leaves = ws.leaves[:closed.leaves]
	ws.numbered = ws.numbered[:closed.words]
	if ws.blastedGates > closed.gates {
		ws.blaster = nil
		ws.blastedGates = 0
	}
}

// number allocates a new Word, which is a numeric handle for the word-level term t.
func (ws *words) number(t word.Term) (Word, error) {
	if ws.next == math.MaxInt32 {
		return 0, errors.New("the solver has used up its numbers for words")
	}
	ws.numbered = append(ws.numbered, numberedTerm{number: ws.next, term: t})
	ws.next++
	return ws.next - 1, nil
}

// term returns the word-level term that the handle w stands for. It is the inverse of `number`.
func (ws *words) term(w Word) (word.Term, error) {
	byNumber := func(n numberedTerm, w Word) int { return cmp.Compare(n.number, w) }
	at, found := slices.BinarySearchFunc(ws.numbered, w, byNumber)
	if !found {
		return 0, fmt.Errorf("%d is no word; it was never made, or was popped", w)
	}
	return ws.numbered[at].term, nil
}

// addLeaf creates a leaf, which is a word-level variable whose bits are the solver's variables or
// gates in `vars`. No element of `vars` may already be a key of ws.meaning. Only a bit-vector that
// the user declared has a non-empty `name`.
func (ws *words) addLeaf(name string, vars ...qdimacs.Var) word.Term {
	leaf := ws.store.Variable(name, len(vars))
	bits := make([]qdimacs.Lit, len(vars))
	for position, v := range vars {
		bits[position] = qdimacs.Lit(v)
		ws.meaning[v] = termBit{term: leaf, position: position}
	}
	ws.leaves = append(ws.leaves, leaf)
	ws.leafBits[leaf] = bits
	return leaf
}

// termOf returns a literal of the current formula as a term of one bit.
func (s *Solver) termOf(l qdimacs.Lit) word.Term {
	ws := &s.words
	if at := s.gateAt(l.Var()); at >= 0 && len(s.gates[at].Inputs) == 0 {
		isTrue := s.gates[at].Kind == qcir.And
		return ws.store.Bool(isTrue == (l > 0))
	}
	if _, known := ws.meaning[l.Var()]; !known {
		ws.addLeaf("", l.Var())
	}
	meaning := ws.meaning[l.Var()]
	bit := ws.store.Bit(meaning.term, meaning.position)
	if meaning.negated != (l < 0) {
		return ws.store.Not(bit)
	}
	return bit
}

// gateBuilder is the word.Builder that adds to a solver's gates.
type gateBuilder struct{ solver *Solver }

func (b gateBuilder) Bits(leaf word.Term) []qdimacs.Lit { return b.solver.words.leafBits[leaf] }

func (b gateBuilder) Add(gate qcir.Gate) (qdimacs.Lit, error) {
	l, err := b.solver.AddGate(gate.Kind, gate.Inputs...)
	b.solver.words.blastedGates = len(b.solver.gates)
	return l, err
}

// blast bit-blasts the word-level term t, and returns the literals of its bits. Gates that the
// solver does not have yet are added to it.
func (s *Solver) blast(t word.Term) (bits []qdimacs.Lit, err error) {
	ws := &s.words
	if ws.blaster == nil {
		ws.blaster = word.NewBlaster(ws.store, gateBuilder{s})
	}
	err = s.Atomically(func() (err error) {
		bits, err = ws.blaster.Blast(t)
		return err
	})
	if err != nil {
		ws.blaster = nil
	}
	return bits, err
}

// literalOf returns the literal of a term of one bit. It is the inverse of termOf.
func (s *Solver) literalOf(t word.Term) (qdimacs.Lit, error) {
	firstNew := s.nextGate
	bits, err := s.blast(t)
	if err != nil {
		return 0, err
	}
	l := bits[0]
	// If this call created the gate l, the map `meaning` records that l equals t. A gate that
	// existed before gets no entry. Such a gate could survive a Pop that removes the variables of
	// t, and its entry would then refer to variables that no longer exist.
	if s.wasGate(l.Var()) && l.Var() <= firstNew {
		s.words.meaning[l.Var()] = termBit{term: t, negated: l < 0}
	}
	return l, nil
}

// DeclareWord is like Declare, but declares the bits of one bit-vector. The bits are called
// name[0], name[1] and so on, starting with the least significant bit.
func (s *Solver) DeclareWord(q qdimacs.Quantifier, name string, width int, on []qdimacs.Var) (Word, error) {
	if err := word.CheckWidth(width); err != nil {
		return 0, err
	}
	if err := s.checkNewName(name); err != nil {
		return 0, err
	}
	names := make([]string, width)
	for position := range names {
		names[position] = problem.BitName(name, position)
	}
	vars, err := s.Declare(q, names, on)
	if err != nil {
		return 0, err
	}
	return s.words.number(s.words.addLeaf(name, vars...))
}

// isWordName reports whether DeclareWord has declared a bit-vector with the given name.
func (s *Solver) isWordName(name string) bool {
	if len(s.words.leaves) == 0 {
		return false
	}
	return s.words.store.Name(s.words.meaning[s.numbers[problem.BitName(name, 0)]].term) == name
}

// LookupWord returns the word whose bits are the variables name[0], name[1] and so on.
func (s *Solver) LookupWord(name string) (Word, error) {
	var bits []qdimacs.Lit
	for s.hasBit(name, len(bits)) {
		bits = append(bits, qdimacs.Lit(s.numbers[problem.BitName(name, len(bits))]))
	}
	if len(bits) == 0 {
		return 0, fmt.Errorf("the prefix has no word %q", name)
	}
	return s.WordOf(bits...)
}

// GivenWords returns the names of the bit-vector constants of the SMT-LIB script that the solver
// started with.
func (s *Solver) GivenWords() (names []string) {
	if s.given.Script == nil {
		return nil
	}
	// The bits of the SMT-LIB script's constants are the variables 1, 2, 3 and so on, in the order
	// in which the script declares the constants.
	firstBit := qdimacs.Var(1)
	for _, c := range s.given.Script.Constants() {
		name, _, isBit := problem.SplitBitName(s.Name(firstBit))
		if isBit && c.Sort != smtlib.Bool {
			names = append(names, name)
		}
		firstBit += qdimacs.Var(c.Sort.Width())
	}
	return names
}

func (s *Solver) hasBit(name string, position int) bool {
	return s.Has(s.numbers[problem.BitName(name, position)])
}

// WordOf returns the word that has the literals as its bits, least significant first.
func (s *Solver) WordOf(bits ...qdimacs.Lit) (Word, error) {
	if err := word.CheckWidth(len(bits)); err != nil {
		return 0, err
	}
	if err := s.checkKnown(bits...); err != nil {
		return 0, err
	}
	parts := make([]word.Term, len(bits))
	for i, l := range bits {
		parts[i] = s.termOf(l)
	}
	return s.words.number(s.words.store.FromParts(parts...))
}

// Constant returns a word with a fixed value, which must fit the width as an unsigned number or in
// two's complement.
func (s *Solver) Constant(value *big.Int, width int) (Word, error) {
	if err := word.CheckWidth(width); err != nil {
		return 0, err
	}
	if value == nil || !problem.Fits(value, width) {
		return 0, fmt.Errorf("%v does not fit a word of %d bits", value, width)
	}
	return s.words.number(s.words.store.Constant(value, width))
}

// Apply applies an operator of SMT-LIB's logic BV, such as "bvadd", "=" or "ite". The indices of an
// operator follow its name, as in "extract 7 0". A Boolean is a word of one bit.
func (s *Solver) Apply(operator string, operands ...Word) (Word, error) {
	name, rest, _ := strings.Cut(operator, " ")
	var indices []int
	for field := range strings.FieldsSeq(rest) {
		index, err := strconv.Atoi(field)
		if err != nil {
			return 0, fmt.Errorf("%s: the index %q is not a number, or is too large", name, field)
		}
		indices = append(indices, index)
	}
	terms := make([]word.Term, len(operands))
	for i, operand := range operands {
		t, err := s.words.term(operand)
		if err != nil {
			return 0, err
		}
		terms[i] = t
	}
	result, err := s.words.store.Apply(name, indices, terms...)
	if err != nil {
		return 0, err
	}
	return s.words.number(result)
}

// Width returns the number of a word's bits.
func (s *Solver) Width(w Word) (int, error) {
	t, err := s.words.term(w)
	if err != nil {
		return 0, err
	}
	return s.words.store.Width(t), nil
}

// Bit returns the literal of one bit of a word. Bit 0 is the least significant.
func (s *Solver) Bit(w Word, position int) (qdimacs.Lit, error) {
	t, err := s.words.term(w)
	if err != nil {
		return 0, err
	}
	if width := s.words.store.Width(t); position < 0 || position >= width {
		return 0, fmt.Errorf("a word of %d bits has no bit %d", width, position)
	}
	return s.literalOf(s.words.store.Bit(t, position))
}

// Bits returns the literals of a word, least significant first.
func (s *Solver) Bits(w Word) ([]qdimacs.Lit, error) {
	t, err := s.words.term(w)
	if err != nil {
		return nil, err
	}
	return s.blast(t)
}

// Terms returns the terms of an objective whose total is the unsigned value of a word.
func (s *Solver) Terms(w Word) ([]problem.Term, error) {
	const widest = 62
	bits, err := s.Bits(w)
	if err != nil {
		return nil, err
	}
	if len(bits) > widest {
		return nil, fmt.Errorf("an objective has at most %d bits, not %d", widest, len(bits))
	}
	terms := make([]problem.Term, len(bits))
	for position, l := range bits {
		terms[position] = problem.Term{Lit: l, Weight: 1 << position}
	}
	return terms, nil
}
