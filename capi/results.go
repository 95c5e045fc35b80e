//go:build cgo

package main

// #include "bridge.h"
import "C"
import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
	"unsafe"

	"qprep/internal/problem"
	"qprep/qdimacs"
)

//export qprep_get
func qprep_get(s *C.qprep_solver, what C.int, array **C.const_int32, n *C.size_t) C.int {
	return ask(s, func(h *handle) (C.int, error) {
		if array == nil || n == nil || what < 0 || what > C.QPREP_SIMPLIFIED_CLAUSES {
			return 0, errors.New("a pointer is NULL, or there is no such kind of result")
		}
		lits := h.result(what)
		if lits == nil {
			return 0, nil
		}
		memory := h.keep(C.malloc(C.size_t(4*len(lits) + 4)))
		copy(unsafe.Slice((*qdimacs.Lit)(memory), len(lits)), lits)
		*array, *n = (*C.const_int32)(memory), C.size_t(len(lits))
		return 1, nil
	})
}

// result returns an array for qprep_get, or nil.
func (h *handle) result(what C.int) []qdimacs.Lit {
	lits := []qdimacs.Lit{}
	switch {
	case what == C.QPREP_LISTED && h.moves != nil:
		return appendVars(lits, h.moves.Vars())
	case what == C.QPREP_PREFIX:
		return flatPrefix(h.solver.Declared())
	case what == C.QPREP_SIMPLIFIED_PREFIX && h.simplified != nil:
		return flatPrefix(h.simplified.Problem)
	case what == C.QPREP_SIMPLIFIED_CLAUSES && h.simplified != nil:
		for clause := range h.simplified.Problem.Matrix.All() {
			lits = append(append(lits, clause...), 0)
		}
		return lits
	}
	return map[C.int][]qdimacs.Lit{C.QPREP_MOVE: h.move, C.QPREP_CORE: h.core, C.QPREP_CUBE: h.cube}[what]
}

func appendVars(lits []qdimacs.Lit, vars []qdimacs.Var) []qdimacs.Lit {
	for _, v := range vars {
		lits = append(lits, qdimacs.Lit(v))
	}
	return lits
}

// flatPrefix returns the lines of a prefix as DQDIMACS has them: the blocks, and then the dependency sets.
func flatPrefix(p *problem.Problem) []qdimacs.Lit {
	lits := []qdimacs.Lit{}
	dependent := func(v qdimacs.Var) bool { return p.Depends[v] != nil }
	for _, b := range problem.Without(p.Prefix, dependent) {
		lits = append(appendVars(append(lits, qdimacs.Lit(b.Quantifier)), b.Vars), 0)
	}
	for _, v := range slices.Sorted(maps.Keys(p.Depends)) {
		lits = append(appendVars(append(lits, C.QPREP_DEPENDS, qdimacs.Lit(v)), p.Depends[v]), 0)
	}
	return lits
}

//export qprep_text
func qprep_text(s *C.qprep_solver, what C.int) *C.const_char {
	return text(s, func(h *handle) (string, error) {
		var out strings.Builder
		var err error
		switch {
		case what == C.QPREP_STATISTICS && h.simplified != nil:
			err = json.NewEncoder(&out).Encode(h.simplified.Stats)
		case what == C.QPREP_MAP && h.wayBack != nil:
			err = h.wayBack.Write(&out)
		case what == C.QPREP_EXPLANATION && h.explanation != nil:
			return strings.Join(h.explanation, "\n"), nil
		case what == C.QPREP_STRATEGY_INPUTS && h.strategy != nil:
			return strings.Join(h.strategy.Inputs(), "\n"), nil
		case what == C.QPREP_STRATEGY_OUTPUTS && h.strategy != nil:
			return strings.Join(h.strategy.Outputs(), "\n"), nil
		default:
			err = badState("there is no such result")
		}
		return out.String(), err
	})
}
