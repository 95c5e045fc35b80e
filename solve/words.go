package solve

import (
	"errors"
	"fmt"
	"math/big"

	"qprep/internal/query"
	"qprep/qdimacs"
)

// Word is a bit-vector of one Solver, with the meaning that it has in SMT-LIB. It lasts until the Pop
// of the scope in which it was made. Words are normalised as they are built, so x+y-x and y have the
// same bits.
//
// A call that fails returns the zero Word, which every call refuses.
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

// ExistsWord adds a word of existential variables inside all others. Its bits are called name[0],
// name[1] and so on, from the least significant.
func (s *Solver) ExistsWord(name string, width int) (Word, error) {
	return s.wrap(s.s.DeclareWord(qdimacs.Exists, name, width, nil))
}

// ForAllWord is ExistsWord for universal variables.
func (s *Solver) ForAllWord(name string, width int) (Word, error) {
	return s.wrap(s.s.DeclareWord(qdimacs.ForAll, name, width, nil))
}

// DependingWord is ExistsWord for a word that depends on exactly the universals in on. That makes
// the formula a DQBF.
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

// Predicate is Apply for an operator that gives a Boolean, such as "=" or "bvult". It returns a
// literal for clauses, gates, requirements and assumptions.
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

// Value returns the unsigned value of a word under an assignment, such as a Reply's Move followed by
// the assumptions. It is an error if the word reads a variable that has no value.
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
