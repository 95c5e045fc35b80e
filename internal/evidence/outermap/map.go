// Package outermap turns a winning assignment to the outermost block of a
// simplified formula into one for the input, and stores what that takes.
package outermap

import (
	"errors"
	"fmt"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/core/formula"
	"qprep/internal/core/witness"
	"qprep/qdimacs"
)

// Header is the two counts of a QDIMACS header.
type Header struct {
	Variables qdimacs.Var
	Clauses   int
}

// Map has variables of its own, called slots: first those of the input's
// outermost block, in order, then any others that the rules mention.
type Map struct {
	Input, Output Header
	// Truth is known if the simplification decided the formula.
	Truth qdimacs.Truth
	// Block is the outermost block of the input.
	Block qdimacs.Block
	// Sources gives each slot's variable in the output, or zero.
	Sources []qdimacs.Var
	// Inner lists the output's variables outside its outermost block, ascending.
	Inner []qdimacs.Var
	Rules witness.Stack
}

// New builds the map of a formula that was exported as out.
func New(f *formula.Formula, input Header, out formula.Output) *Map {
	m := &Map{Input: input, Truth: f.Truth(), Block: f.Names.Outer}
	if m.Truth == qdimacs.Unknown {
		m.Output = Header{out.Formula.Variables, out.Formula.Matrix.Len()}
		for _, b := range out.Formula.Prefix[1:] {
			m.Inner = append(m.Inner, b.Vars...)
		}
		slices.Sort(m.Inner)
	}
	slots := make([]logic.Var, f.Vars()) // each one too high, so that zero is none
	slot := func(l logic.Lit) logic.Lit {
		if slots[l.Var()] == 0 {
			m.Sources = append(m.Sources, out.Numbers[l.Var()])
			slots[l.Var()] = logic.Var(len(m.Sources))
		}
		return (slots[l.Var()] - 1).Pos().NotIf(l.Negative())
	}
	for _, number := range m.Block.Vars {
		v, _ := f.Names.Lookup(number)
		slot(v.Pos())
	}
	var clause []logic.Lit
	for i := range f.Rules.Len() {
		pivot, guard := f.Rules.Rule(i)
		m.Rules.Push(slot(pivot))
		for lits := range guard.Clauses() {
			clause = clause[:0]
			for _, l := range lits {
				clause = append(clause, slot(l))
			}
			m.Rules.Require(clause...)
		}
	}
	return m
}

// Decided returns the map that needs no answer and gives this one.
func Decided(block qdimacs.Block, answer qdimacs.Answer) *Map {
	m := &Map{Input: Header{answer.Variables, answer.Clauses}, Truth: answer.Truth, Block: block, Sources: make([]qdimacs.Var, len(block.Vars))}
	for i, l := range answer.Assignment {
		m.Rules.Push(logic.Var(i).Pos().NotIf(l < 0))
	}
	return m
}

// ErrMismatch is the cause when an answer cannot be one for the map's output.
var ErrMismatch = errors.New("the answer does not belong to this map")

// Extend turns an answer for the output into one for the input.
func (m *Map) Extend(answer qdimacs.Answer) (qdimacs.Answer, error) {
	if m.Truth != qdimacs.Unknown {
		if answer.Truth == -m.Truth {
			return qdimacs.Answer{}, fmt.Errorf("%w: it says %v, but the formula was found %v", ErrMismatch, answer.Truth, m.Truth)
		}
		answer = qdimacs.Answer{Truth: m.Truth}
	}
	if err := m.check(answer); err != nil {
		return qdimacs.Answer{}, err
	}
	extended := qdimacs.Answer{Truth: answer.Truth, Variables: m.Input.Variables, Clauses: m.Input.Clauses}
	if answer.Truth == qdimacs.Unknown || answer.Truth.Winner() != m.Block.Quantifier {
		return extended, nil
	}
	values := m.replay(answer.Assignment)
	for i, v := range m.Block.Vars {
		l := qdimacs.Lit(v)
		if !values[i] {
			l = -l
		}
		extended.Assignment = append(extended.Assignment, l)
	}
	return extended, nil
}

func (m *Map) check(answer qdimacs.Answer) error {
	if said := (Header{answer.Variables, answer.Clauses}); said.Clauses != 0 && said != m.Output {
		return fmt.Errorf("%w: it is for %d variables and %d clauses, the simplified formula has %d and %d",
			ErrMismatch, said.Variables, said.Clauses, m.Output.Variables, m.Output.Clauses)
	}
	for _, l := range answer.Assignment {
		// SAT solvers also print the numbers that no clause uses.
		if _, inner := slices.BinarySearch(m.Inner, l.Var()); inner || l.Var() > m.Output.Variables {
			return fmt.Errorf("%w: variable %d is not in the outermost block of the simplified formula", ErrMismatch, l.Var())
		}
	}
	return nil
}

// replay returns the slots' values. A variable that the solver left out may have
// either value, and starts false.
func (m *Map) replay(assignment []qdimacs.Lit) []bool {
	given := make(map[qdimacs.Lit]bool, len(assignment))
	for _, l := range assignment {
		given[l] = true
	}
	values := make([]bool, len(m.Sources))
	for i, source := range m.Sources {
		values[i] = given[qdimacs.Lit(source)]
	}
	holds := func(l logic.Lit) bool { return values[l.Var()] != l.Negative() }
rules:
	for i := m.Rules.Len() - 1; i >= 0; i-- {
		pivot, guard := m.Rules.Rule(i)
		for clause := range guard.Clauses() {
			if !slices.ContainsFunc(clause, holds) {
				continue rules
			}
		}
		values[pivot.Var()] = !pivot.Negative()
	}
	return values
}
