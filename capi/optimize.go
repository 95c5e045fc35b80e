//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the functions that look for an optimal winning assignment of the outermost block.

import (
	"context"
	"unsafe"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qdimacs"
)

//export qprep_optimize
func qprep_optimize(
	s *C.qprep_solver, lits *C.const_int32, weights *C.const_int64, n C.size_t, maximize C.int,
) C.int {
	// The caller's arrays are copied now, because the query may continue in the background after
	// this function has returned.
	terms, err := copyTerms(lits, weights, n)
	return runQuery(s, func(h *handle, ctx context.Context) (C.int, error) {
		if err != nil {
			return 0, err
		}
		return h.optimize(ctx, query.Objective{Terms: terms, Maximize: maximize != 0})
	})
}

//export qprep_optimize_word
func qprep_optimize_word(s *C.qprep_solver, w C.qprep_word, maximize C.int) C.int {
	return runQuery(s, func(h *handle, ctx context.Context) (C.int, error) {
		if err := h.checkWords(query.Word(w)); err != nil {
			return 0, err
		}
		terms, err := h.solver.Terms(query.Word(w))
		if err != nil {
			return 0, err
		}
		return h.optimize(ctx, query.Objective{Terms: terms, Maximize: maximize != 0})
	})
}

// copyTerms copies the caller's objective function, a sum of weighted literals. If weights is NULL,
// each literal has the weight 1.
func copyTerms(array *C.const_int32, weights *C.const_int64, n C.size_t) ([]problem.Term, error) {
	lits, err := copyArray[qdimacs.Lit](array, n)
	if err != nil {
		return nil, err
	}
	terms := make([]problem.Term, len(lits))
	for i, l := range lits {
		terms[i] = problem.Term{Lit: l, Weight: 1}
		if weights != nil {
			terms[i].Weight = int64(unsafe.Slice(weights, n)[i])
		}
	}
	return terms, nil
}

func (h *handle) optimize(ctx context.Context, objective query.Objective) (C.int, error) {
	if err := h.solver.Check(objective, h.assumptions); err != nil {
		return 0, err
	}
	h.best.Store(nil)
	best, err := h.solver.Optimize(ctx, objective, h.assumptions, func(better query.Optimum) error {
		h.best.Store(&better)
		return nil
	})
	if err != nil {
		return 0, err
	}
	if best.Found {
		h.best.Store(&best) // the bound may have risen since the last better move
	}
	h.setAnswer(h.wholeMove(best.Reply), best.Core)
	if best.Found && !best.Proved {
		return C.QPREP_UNKNOWN, nil
	}
	return truthCode(best.Truth), nil
}

//export qprep_best
func qprep_best(s *C.qprep_solver, cost, bound *C.int64_t) C.int {
	h := handleOf(s)
	if h == nil || cost == nil {
		return C.QPREP_BAD_ARGUMENT
	}
	best := h.best.Load()
	if best == nil {
		return 0
	}
	*cost = C.int64_t(best.Cost)
	if bound != nil {
		*bound = C.int64_t(best.Bound)
	}
	return 1
}

//export qprep_cost
func qprep_cost(s *C.qprep_solver) C.int64_t {
	cost := C.int64_t(-1)
	qprep_best(s, &cost, nil)
	return cost
}
