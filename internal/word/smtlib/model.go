package smtlib

import (
	"fmt"
	"io"
	"math/big"
	"strings"

	"qprep/qdimacs"
)

// Constant is a constant that a script declares. The bits of a list of constants are numbered as
// variables from 1 on, constant by constant, and each constant starts with its least significant
// bit.
type Constant struct {
	// Name is the symbol without bars.
	Name string
	Sort Sort
}

// Bit returns a formula in SMT-LIB that is true if the constant's bit at a position is 1.
func (c Constant) Bit(position int) string {
	if c.Sort == Bool {
		return Quote(c.Name)
	}
	return fmt.Sprintf("(= ((_ extract %d %d) %s) #b1)", position, position, Quote(c.Name))
}

func literalSet(literals []qdimacs.Lit) map[qdimacs.Lit]bool {
	set := make(map[qdimacs.Lit]bool, len(literals))
	for _, l := range literals {
		set[l] = true
	}
	return set
}

// literalFormulas returns an SMT-LIB formula for each given literal whose variable is a bit of one
// of the declared constants. The formula says that the bit has the literal's value.
func literalFormulas(constants []Constant, literals []qdimacs.Lit) []string {
	isGiven := literalSet(literals)
	var formulas []string
	bit := qdimacs.Lit(0)
	for _, c := range constants {
		for position := range c.Sort.Width() {
			bit++
			if isGiven[bit] {
				formulas = append(formulas, c.Bit(position))
			}
			if isGiven[-bit] {
				formulas = append(formulas, "(not "+c.Bit(position)+")")
			}
		}
	}
	return formulas
}

// valuesOf returns the constants' values under an assignment. A bit without a literal is 0.
func valuesOf(constants []Constant, assignment []qdimacs.Lit) []*big.Int {
	isTrue := literalSet(assignment)
	values := make([]*big.Int, len(constants))
	bit := qdimacs.Lit(0)
	for i, c := range constants {
		values[i] = new(big.Int)
		for position := range c.Sort.Width() {
			bit++
			if isTrue[bit] {
				values[i].SetBit(values[i], position, 1)
			}
		}
	}
	return values
}

// spellValue returns a value as a script writes it.
func spellValue(number *big.Int, sort Sort) string {
	if sort == Bool {
		return fmt.Sprint(number.Sign() != 0)
	}
	digits := number.Text(2)
	return "#b" + strings.Repeat("0", sort.Width()-len(digits)) + digits
}

// spellModel returns the response to get-model.
func spellModel(constants []Constant, assignment []qdimacs.Lit) string {
	var model strings.Builder
	model.WriteString("(\n")
	for i, number := range valuesOf(constants, assignment) {
		c := constants[i]
		fmt.Fprintf(&model, "  (define-fun %s () %v %s)\n", Quote(c.Name), c.Sort, spellValue(number, c.Sort))
	}
	return model.String() + ")"
}

func spellTruth(truth qdimacs.Truth) string {
	switch truth {
	case qdimacs.True:
		return "sat"
	case qdimacs.False:
		return "unsat"
	default:
		return "unknown"
	}
}

// WriteAnswer writes an answer for a script's circuit as sat and a model, as unsat, or as unknown.
// It leaves out the model if the answer's assignment is missing.
func WriteAnswer(w io.Writer, constants []Constant, answer qdimacs.Answer) error {
	text := spellTruth(answer.Truth)
	if answer.Truth == qdimacs.True && !answer.AssignmentMissing {
		text += "\n" + spellModel(constants, answer.Assignment)
	}
	_, err := fmt.Fprintln(w, text)
	return err
}
