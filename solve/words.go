package solve

import (
	"errors"
	"fmt"
	"math/big"

	"qprep/internal/query"
	"qprep/qdimacs"
)

// Word is a bit-vector that belongs to one Solver, and has the semantics of SMT-LIB. A Word that
// was made after a Push is valid until the matching Pop. Words are normalised as they are built, so
// x+y-x and y have the same bits.
//
// A method that fails returns the zero Word. Passing the zero Word to any method is an error.
type Word struct {
	solver *query.Solver
	number query.Word
}

func (s *Solver) wrap(number query.Word, err error) (Word, error) {
	if err != nil {
		return Word{}, err
	}
	return Word{solver: s.s, number: number}, nil
}

func (s *Solver) unwrap(words ...Word) ([]query.Word, error) {
	numbers := make([]query.Word, len(words))
	for i, w := range words {
		if w.solver != s.s {
			return nil, errors.New("the word is the zero Word, or belongs to another solver")
		}
		numbers[i] = w.number
	}
	return numbers, nil
}

// ExistsWord adds a bit-vector of existential variables at the innermost end of the prefix. Its
// bits are called name[0], name[1] and so on, starting with the least significant bit.
func (s *Solver) ExistsWord(name string, width int) (Word, error) {
	return s.wrap(s.s.DeclareWord(qdimacs.Exists, name, width, nil))
}

// ForAllWord is like ExistsWord, but adds universal variables.
func (s *Solver) ForAllWord(name string, width int) (Word, error) {
	return s.wrap(s.s.DeclareWord(qdimacs.ForAll, name, width, nil))
}

// DependingWord is like ExistsWord, but the new word depends on exactly the universals listed in
// `on`. The formula becomes a DQBF.
func (s *Solver) DependingWord(on []qdimacs.Var, name string, width int) (Word, error) {
	return s.wrap(s.s.DeclareWord(qdimacs.Exists, name, width, append([]qdimacs.Var{}, on...)))
}

// LookupWord returns the word whose bits are the variables name[0], name[1] and so on.
func (s *Solver) LookupWord(name string) (Word, error) { return s.wrap(s.s.LookupWord(name)) }

// WordOf returns the word that has the literals as its bits, least significant first.
func (s *Solver) WordOf(bits ...qdimacs.Lit) (Word, error) { return s.wrap(s.s.WordOf(bits...)) }

// Constant returns a word with a fixed value, which must fit the width as an unsigned number or in
// two's complement.
func (s *Solver) Constant(value *big.Int, width int) (Word, error) {
	return s.wrap(s.s.Constant(value, width))
}

// Apply applies an operator of SMT-LIB's logic BV, such as "bvadd", "concat" or "ite". The indices of
// an operator follow its name, as in "extract 7 0". A Boolean is a word of one bit.
func (s *Solver) Apply(operator string, operands ...Word) (Word, error) {
	numbers, err := s.unwrap(operands...)
	if err != nil {
		return Word{}, err
	}
	return s.wrap(s.s.Apply(operator, numbers...))
}

// Predicate is like Apply, but for an operator with a Boolean result, such as "=" or "bvult". It
// returns a literal, which can be used in clauses, gates, requirements and assumptions.
func (s *Solver) Predicate(operator string, operands ...Word) (qdimacs.Lit, error) {
	result, err := s.Apply(operator, operands...)
	if err != nil {
		return 0, err
	}
	width, err := s.s.Width(result.number)
	if err != nil {
		return 0, err
	}
	if width != 1 {
		return 0, fmt.Errorf("%s gives a word of %d bits, not a Boolean", operator, width)
	}
	return s.s.Bit(result.number, 0)
}

// Bits returns the literals of a word, least significant first.
func (s *Solver) Bits(w Word) ([]qdimacs.Lit, error) {
	numbers, err := s.unwrap(w)
	if err != nil {
		return nil, err
	}
	return s.s.Bits(numbers[0])
}

// Value returns the unsigned value of a bit-vector word under an assignment. A typical assignment
// is the Move of a Reply together with the query's assumptions. It is an error if the word depends
// on a variable that has no value.
func (s *Solver) Value(assignment []qdimacs.Lit, w Word) (*big.Int, error) {
	bits, err := s.Bits(w)
	if err != nil {
		return nil, err
	}
	return s.s.Evaluate(s.s.Assigned(assignment), bits...)
}

// Terms returns the terms of an Objective whose total is the unsigned value of a word. The word may
// have at most 62 bits.
func (s *Solver) Terms(w Word) ([]Term, error) {
	numbers, err := s.unwrap(w)
	if err != nil {
		return nil, err
	}
	weighted, err := s.s.Terms(numbers[0])
	var terms []Term
	for _, t := range weighted {
		terms = append(terms, Term(t))
	}
	return terms, err
}
