//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the functions of quantifier elimination.

import (
	"context"

	"qprep/qdimacs"
)

var errNoElimination = badState("there is no elimination; call qprep_eliminate first")

//export qprep_eliminate
func qprep_eliminate(s *C.qprep_solver, array *C.const_int32, n C.size_t) C.int {
	// The array is copied now, because the caller may free it while the elimination goes on in the
	// background.
	projection, err := copyArray[qdimacs.Var](array, n)
	return runQuery(s, func(h *handle, ctx context.Context) (C.int, error) {
		if err != nil {
			return 0, err
		}
		result, err := h.solver.Eliminate(ctx, h.assumptions, projection)
		if err != nil {
			return 0, err
		}
		h.elimination = result
		if result == nil {
			return C.QPREP_UNKNOWN, nil
		}
		return C.QPREP_TRUE, nil
	})
}

//export qprep_add_elimination
func qprep_add_elimination(s *C.qprep_solver) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		if h.elimination == nil {
			return 0, errNoElimination
		}
		return h.solver.AddElimination(h.elimination)
	})
}

//export qprep_write_elimination
func qprep_write_elimination(s *C.qprep_solver, name *C.const_char) C.int {
	return returnStatus(s, func(h *handle) error {
		if h.elimination == nil {
			return errNoElimination
		}
		path, err := pathOf(name)
		if err != nil {
			return err
		}
		return h.elimination.WriteFile(path)
	})
}
