//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the functions that build words (bit-vectors), and that read the values of words.

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"qprep/internal/query"
	"qprep/qdimacs"
)

// returnWord runs an API call whose result is the handle of a word (a bit-vector). It returns 0 on
// failure.
func returnWord(s *C.qprep_solver, do func(*handle) (query.Word, error)) C.qprep_word {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		w, err := do(h)
		return qdimacs.Lit(w), err
	})
}

// checkWords returns an error if one of the word handles is 0. The error repeats the message of the
// latest failed call, because that call probably returned the 0.
func (h *handle) checkWords(words ...query.Word) error {
	if !slices.Contains(words, 0) {
		return nil
	}
	const complaint = "0 is not a word"
	cause := strings.TrimPrefix(C.GoString(h.message), complaint+": ")
	if cause == "" || cause == complaint {
		return errors.New(complaint)
	}
	return errors.New(complaint + ": " + cause)
}

// parseNumber reads a whole number in decimal, or in hexadecimal after 0x.
func parseNumber(text string) (*big.Int, error) {
	base := 10
	if strings.HasPrefix(strings.TrimPrefix(text, "-"), "0x") {
		base = 0 // the prefix chooses the base
	}
	number, isValid := new(big.Int).SetString(text, base)
	if !isValid {
		return nil, fmt.Errorf("%q is not a number in decimal, or in hexadecimal after 0x", text)
	}
	return number, nil
}

// formatNumber writes a number in one of the bases that qprep.h allows.
func formatNumber(number *big.Int, base C.int) (string, error) {
	if base != 10 && base != 16 {
		return "", fmt.Errorf("the base must be 10 or 16, not %d", base)
	}
	return number.Text(int(base)), nil
}

//export qprep_declare_words
func qprep_declare_words(
	s *C.qprep_solver, code C.int, names *C.const_char, width C.int, depends *C.const_int32, n C.size_t,
) C.qprep_word {
	return returnWord(s, func(h *handle) (query.Word, error) {
		d, err := declarationOf(code, names, depends, n)
		if err != nil {
			return 0, err
		}
		var declared []query.Word
		err = h.solver.Atomically(func() error {
			for _, name := range d.names {
				w, err := h.solver.DeclareWord(d.quantifier, name, int(width), d.dependencies)
				if err != nil {
					return err
				}
				declared = append(declared, w)
			}
			return nil
		})
		if err != nil {
			return 0, err
		}
		h.setAnswer(nil, nil)
		return declared[0], nil
	})
}

//export qprep_lookup_word
func qprep_lookup_word(s *C.qprep_solver, name *C.const_char) C.qprep_word {
	return returnWord(s, func(h *handle) (query.Word, error) { return h.solver.LookupWord(C.GoString(name)) })
}

//export qprep_word_of
func qprep_word_of(s *C.qprep_solver, array *C.const_int32, n C.size_t) C.qprep_word {
	return returnWord(s, func(h *handle) (query.Word, error) {
		bits, err := h.operands(array, n)
		if err != nil {
			return 0, err
		}
		return h.solver.WordOf(bits...)
	})
}

//export qprep_constant
func qprep_constant(s *C.qprep_solver, text *C.const_char, width C.int) C.qprep_word {
	return returnWord(s, func(h *handle) (query.Word, error) {
		value, err := parseNumber(C.GoString(text))
		if err != nil {
			return 0, err
		}
		return h.solver.Constant(value, int(width))
	})
}

//export qprep_apply
func qprep_apply(s *C.qprep_solver, operator *C.const_char, array *C.const_int32, n C.size_t) C.qprep_word {
	return returnWord(s, func(h *handle) (query.Word, error) {
		operands, err := copyArray[query.Word](array, n)
		if err != nil {
			return 0, err
		}
		if err := h.checkWords(operands...); err != nil {
			return 0, err
		}
		return h.solver.Apply(C.GoString(operator), operands...)
	})
}

//export qprep_width
func qprep_width(s *C.qprep_solver, w C.qprep_word) C.int {
	return returnCode(s, func(h *handle) (C.int, error) {
		if err := h.checkWords(query.Word(w)); err != nil {
			return 0, err
		}
		width, err := h.solver.Width(query.Word(w))
		return C.int(width), err
	})
}

//export qprep_bit
func qprep_bit(s *C.qprep_solver, w C.qprep_word, position C.int) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		if err := h.checkWords(query.Word(w)); err != nil {
			return 0, err
		}
		return h.solver.Bit(query.Word(w), int(position))
	})
}

//export qprep_word_value
func qprep_word_value(s *C.qprep_solver, w C.qprep_word, base C.int) *C.const_char {
	return returnText(s, func(h *handle) (string, error) {
		if err := h.checkWords(query.Word(w)); err != nil {
			return "", err
		}
		if h.values == nil {
			return "", badState("there is no winning move or counterexample")
		}
		bits, err := h.solver.Bits(query.Word(w))
		if err != nil {
			return "", err
		}
		value, err := h.solver.Evaluate(h.values, bits...)
		if err != nil {
			return "", err
		}
		return formatNumber(value, base)
	})
}
