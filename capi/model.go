//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the functions that build a formula from named variables, gates and requirements. A
// requirement is a literal that must be true.

import (
	"errors"
	"fmt"
	"strings"

	"qprep/qcir"
	"qprep/qdimacs"
)

var gateKinds = map[C.int]qcir.Kind{
	C.QPREP_AND: qcir.And,
	C.QPREP_OR:  qcir.Or,
	C.QPREP_XOR: qcir.Xor,
	C.QPREP_ITE: qcir.Ite,
}

//export qprep_lookup
func qprep_lookup(s *C.qprep_solver, name *C.const_char) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		v, err := h.solver.Lookup(C.GoString(name))
		return qdimacs.Lit(v), err
	})
}

//export qprep_name
func qprep_name(s *C.qprep_solver, v C.int32_t) *C.const_char {
	return returnText(s, func(h *handle) (string, error) {
		if !h.solver.Has(qdimacs.Var(v)) {
			return "", fmt.Errorf("the prefix has no variable %d", v)
		}
		return h.solver.Name(qdimacs.Var(v)), nil
	})
}

// declaration has the arguments that qprep_declare and qprep_declare_words have in common.
type declaration struct {
	quantifier qdimacs.Quantifier
	names      []string
	// dependencies is nil unless the variables have a dependency set.
	dependencies []qdimacs.Var
}

func declarationOf(code C.int, names *C.const_char, depends *C.const_int32, n C.size_t) (declaration, error) {
	if names == nil {
		return declaration{}, errors.New("the names are NULL")
	}
	quantifier, err := quantifierOf(code)
	if err != nil {
		return declaration{}, err
	}
	d := declaration{quantifier: quantifier, names: strings.Split(C.GoString(names), "\n")}
	d.dependencies, err = copyArray[qdimacs.Var](depends, n)
	return d, err
}

//export qprep_declare
func qprep_declare(
	s *C.qprep_solver, code C.int, names *C.const_char, depends *C.const_int32, n C.size_t,
) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		d, err := declarationOf(code, names, depends, n)
		if err != nil {
			return 0, err
		}
		vars, err := h.solver.Declare(d.quantifier, d.names, d.dependencies)
		if err != nil {
			return 0, err
		}
		h.setAnswer(nil, nil)
		return qdimacs.Lit(vars[0]), nil
	})
}

// operands copies an array of literals, and refuses a 0 among them.
func (h *handle) operands(array *C.const_int32, n C.size_t) ([]qdimacs.Lit, error) {
	lits, err := copyArray[qdimacs.Lit](array, n)
	if err != nil {
		return nil, err
	}
	return lits, h.checkOperands(lits...)
}

// addGate adds a gate whose kind is given by its code in qprep.h.
func (h *handle) addGate(code C.int, inputs []qdimacs.Lit) (qdimacs.Lit, error) {
	kind, known := gateKinds[code]
	if !known {
		return 0, fmt.Errorf("%d is none of QPREP_AND, QPREP_OR, QPREP_XOR and QPREP_ITE", code)
	}
	return h.solver.AddGate(kind, inputs...)
}

//export qprep_gate
func qprep_gate(s *C.qprep_solver, kind C.int, array *C.const_int32, n C.size_t) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		inputs, err := h.operands(array, n)
		if err != nil {
			return 0, err
		}
		return h.addGate(kind, inputs)
	})
}

//export qprep_add_gates
func qprep_add_gates(s *C.qprep_solver, array *C.const_int32, n C.size_t) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		addLine := func(line []qdimacs.Lit) error {
			if len(line) == 0 {
				return errors.New("a gate lacks its kind, or has 0 as an input")
			}
			_, err := h.addGate(C.int(line[0]), line[1:])
			return err
		}
		err := h.solver.Atomically(func() error { return eachLine(array, n, addLine) })
		return qdimacs.Lit(h.solver.NextGate()), err
	})
}

//export qprep_at_least
func qprep_at_least(s *C.qprep_solver, k C.int, array *C.const_int32, n C.size_t) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		lits, err := h.operands(array, n)
		if err != nil {
			return 0, err
		}
		return h.solver.AtLeast(int(k), lits...)
	})
}

//export qprep_at_least_weighted
func qprep_at_least_weighted(
	s *C.qprep_solver, k C.int64_t, lits *C.const_int32, weights *C.const_int64, n C.size_t,
) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		terms, err := copyTerms(lits, weights, n)
		if err != nil {
			return 0, err
		}
		for _, t := range terms {
			if err := h.checkOperands(t.Lit); err != nil {
				return 0, err
			}
		}
		return h.solver.AtLeastWeighted(int64(k), terms...)
	})
}

//export qprep_implies
func qprep_implies(s *C.qprep_solver, premise, conclusion C.int32_t) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		inputs := []qdimacs.Lit{-qdimacs.Lit(premise), qdimacs.Lit(conclusion)}
		if err := h.checkOperands(inputs...); err != nil {
			return 0, err
		}
		return h.solver.AddGate(qcir.Or, inputs...)
	})
}

//export qprep_require
func qprep_require(s *C.qprep_solver, lit C.int32_t, name *C.const_char) C.int {
	return edit(s, func(h *handle) error {
		if err := h.checkOperands(qdimacs.Lit(lit)); err != nil {
			return err
		}
		return h.solver.Require(qdimacs.Lit(lit), C.GoString(name))
	})
}
