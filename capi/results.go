//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the functions that return stored results as arrays and as text.

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unsafe"

	"qprep/internal/problem"
	"qprep/qdimacs"
)

//export qprep_get
func qprep_get(s *C.qprep_solver, what C.int, array **C.const_int32, n *C.size_t) C.int {
	return returnCode(s, func(h *handle) (C.int, error) {
		if (array == nil) != (n == nil) {
			return 0, errors.New("only one pointer for the result is NULL")
		}
		if what < 0 || what > C.QPREP_COUNTEREXAMPLE {
			return 0, fmt.Errorf("%d is not a kind of result", what)
		}
		lits := h.arrayResult(what)
		if lits == nil {
			return 0, nil
		}
		if array == nil {
			return 1, nil
		}
		// One extra element is allocated, so that the pointer is valid even if the result is empty.
		memory := C.malloc(C.size_t(len(lits)+1) * C.sizeof_int32_t)
		h.keep(memory)
		copy(unsafe.Slice((*qdimacs.Lit)(memory), len(lits)), lits)
		*array = (*C.const_int32)(memory)
		*n = C.size_t(len(lits))
		return 1, nil
	})
}

// arrayResult returns a result for qprep_get, or nil if the solver has none of that kind.
func (h *handle) arrayResult(what C.int) []qdimacs.Lit {
	switch {
	case what == C.QPREP_MOVE:
		return h.move
	case what == C.QPREP_CORE:
		return h.core
	case what == C.QPREP_COUNTEREXAMPLE:
		return h.counterexample
	case what == C.QPREP_CUBE:
		return h.cube
	case what == C.QPREP_LISTED && h.listing != nil:
		return appendVars([]qdimacs.Lit{}, h.listing.Vars())
	case what == C.QPREP_PREFIX:
		return flatPrefix(h.solver.Declared())
	case what == C.QPREP_SIMPLIFIED_PREFIX && h.simplified != nil:
		return flatPrefix(h.simplified.Problem)
	case what == C.QPREP_SIMPLIFIED_CLAUSES && h.simplified != nil:
		return flatClauses(h.simplified.Problem)
	}
	return nil
}

func appendVars(lits []qdimacs.Lit, vars []qdimacs.Var) []qdimacs.Lit {
	for _, v := range vars {
		lits = append(lits, qdimacs.Lit(v))
	}
	return lits
}

// flatPrefix returns a prefix in the form of QPREP_PREFIX: the blocks, then the dependency sets.
func flatPrefix(p *problem.Problem) []qdimacs.Lit {
	flat := []qdimacs.Lit{}
	hasDependencySet := func(v qdimacs.Var) bool { return p.Depends[v] != nil }
	for _, block := range problem.Without(p.Prefix, hasDependencySet) {
		flat = append(flat, qdimacs.Lit(block.Quantifier))
		flat = appendVars(flat, block.Vars)
		flat = append(flat, 0)
	}
	for _, v := range slices.Sorted(maps.Keys(p.Depends)) {
		flat = append(flat, C.QPREP_DEPENDS, qdimacs.Lit(v))
		flat = appendVars(flat, p.Depends[v])
		flat = append(flat, 0)
	}
	return flat
}

// flatClauses returns the literals of all clauses, with a 0 after each clause.
func flatClauses(p *problem.Problem) []qdimacs.Lit {
	flat := []qdimacs.Lit{}
	for clause := range p.Matrix.All() {
		flat = append(flat, clause...)
		flat = append(flat, 0)
	}
	return flat
}

//export qprep_text
func qprep_text(s *C.qprep_solver, what C.int) *C.const_char {
	return returnText(s, func(h *handle) (string, error) {
		var out strings.Builder
		switch {
		case what == C.QPREP_STATISTICS && h.simplified != nil:
			err := json.NewEncoder(&out).Encode(h.simplified.Stats)
			return out.String(), err
		case what == C.QPREP_MAP && h.reconstruction != nil:
			err := h.reconstruction.Write(&out)
			return out.String(), err
		case what == C.QPREP_EXPLANATION && h.explanation != nil:
			return strings.Join(h.explanation, "\n"), nil
		case what == C.QPREP_STRATEGY_INPUTS && h.strategy != nil:
			return strings.Join(h.strategy.Inputs(), "\n"), nil
		case what == C.QPREP_STRATEGY_OUTPUTS && h.strategy != nil:
			return strings.Join(h.strategy.Outputs(), "\n"), nil
		case what == C.QPREP_SCRIPT_WORDS:
			return strings.Join(h.solver.GivenWords(), "\n"), nil
		case what == C.QPREP_STRATEGY && h.strategy != nil:
			text, err := h.strategy.Marshal()
			return string(text), err
		}
		return "", badState("there is no such result")
	})
}
