//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the functions that list and count the winning assignments of the outermost block.

import (
	"context"
	"errors"

	"qprep/internal/query"
	"qprep/qdimacs"
)

var errNoListing = badState("no listing was started; call qprep_list first")

//export qprep_list
func qprep_list(s *C.qprep_solver, array *C.const_int32, n C.size_t) C.int {
	return returnCode(s, func(h *handle) (C.int, error) {
		projection, err := copyArray[qdimacs.Var](array, n)
		if err != nil {
			return 0, err
		}
		return h.consumeAssumptions(func() (C.int, error) {
			listing, err := h.solver.Moves(h.assumptions, projection)
			if err != nil {
				return 0, err
			}
			h.listing = listing
			h.cube = nil
			return C.QPREP_OK, nil
		})
	})
}

// continueListing runs one step of the current enumeration of the outermost block's winning
// assignments. Like any solving call, the step can be interrupted or can time out.
func continueListing(s *C.qprep_solver, step func(*handle, context.Context) (C.int, error)) C.int {
	return returnCode(s, func(h *handle) (C.int, error) {
		if h.listing == nil {
			return 0, errNoListing
		}
		return h.run(func(ctx context.Context) (C.int, error) { return step(h, ctx) })
	})
}

//export qprep_next
func qprep_next(s *C.qprep_solver) C.int { return continueListing(s, (*handle).nextCube) }

func (h *handle) nextCube(ctx context.Context) (C.int, error) {
	cube, found, err := h.listing.Next(ctx)
	if errors.Is(err, query.ErrChanged) {
		return 0, badState(err.Error())
	}
	h.cube = nil
	switch {
	case err != nil:
		return 0, err
	case found:
		h.cube = append([]qdimacs.Lit{}, cube...)
		return C.QPREP_TRUE, nil
	case h.listing.Complete():
		return C.QPREP_FALSE, nil
	}
	return C.QPREP_UNKNOWN, nil
}

//export qprep_skip
func qprep_skip(s *C.qprep_solver) C.int { return continueListing(s, (*handle).skipCubes) }

func (h *handle) skipCubes(ctx context.Context) (C.int, error) {
	for {
		code, err := h.nextCube(ctx)
		if code != C.QPREP_TRUE {
			return code, err
		}
	}
}

//export qprep_count
func qprep_count(s *C.qprep_solver, base C.int) *C.const_char {
	return returnText(s, func(h *handle) (string, error) {
		if h.listing == nil {
			return "", errNoListing
		}
		return formatNumber(h.listing.Count(), base)
	})
}
