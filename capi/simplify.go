//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the exported functions that simplify a formula, and that reconstruct a solution of
// the original formula afterwards.

import (
	"context"
	"errors"
	"strings"

	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// techniquesOf splits a C string into technique names. It returns nil for NULL, and an empty slice
// for an empty string. The difference matters for Options.Only, where nil allows all techniques and
// an empty slice allows none.
func techniquesOf(list *C.const_char) []schedule.Technique {
	if list == nil {
		return nil
	}
	techniques := []schedule.Technique{}
	for _, name := range problem.Words(C.GoString(list)) {
		techniques = append(techniques, schedule.Technique(name))
	}
	return techniques
}

//export qprep_set_techniques
func qprep_set_techniques(s *C.qprep_solver, only, skip *C.const_char, keepOuter C.int) C.int {
	return returnStatus(s, func(h *handle) error {
		options := schedule.Options{
			Only:      techniquesOf(only),
			Skip:      techniquesOf(skip),
			KeepOuter: keepOuter != 0,
		}
		if err := options.Validate(); err != nil {
			return err
		}
		h.simplifyOptions = options
		return nil
	})
}

//export qprep_simplify
func qprep_simplify(s *C.qprep_solver, effortText *C.const_char) C.int {
	// The caller's string is copied now, because simplification may continue in the background
	// after this function has returned.
	effort := schedule.Effort(C.GoString(effortText))
	return runQuery(s, func(h *handle, ctx context.Context) (C.int, error) {
		options := h.simplifyOptions
		options.Effort = effort
		options.Memory = h.options.Memory
		options.Threads = h.options.Threads
		options.Map = true
		result, err := h.solver.Simplify(ctx, h.assumptions, options)
		if err != nil {
			return 0, err
		}
		h.simplified = result
		h.reconstruction = result.Map
		return truthCode(result.Stats.Status), nil
	})
}

//export qprep_set_map
func qprep_set_map(s *C.qprep_solver, text *C.const_char) C.int {
	return returnStatus(s, func(h *handle) error {
		reconstruction, err := answermap.Read(strings.NewReader(C.GoString(text)))
		if err != nil {
			return err
		}
		h.reconstruction = reconstruction
		return nil
	})
}

// verdictOf converts QPREP_TRUE and QPREP_FALSE.
func verdictOf(code C.int) (qdimacs.Truth, error) {
	switch code {
	case C.QPREP_TRUE:
		return qdimacs.True, nil
	case C.QPREP_FALSE:
		return qdimacs.False, nil
	}
	return qdimacs.Unknown, errors.New("the verdict must be QPREP_TRUE or QPREP_FALSE")
}

//export qprep_extend
func qprep_extend(s *C.qprep_solver, truth C.int, array *C.const_int32, n C.size_t) C.int {
	return returnStatus(s, func(h *handle) error {
		if h.reconstruction == nil {
			return badState("nothing was simplified")
		}
		verdict, err := verdictOf(truth)
		if err != nil {
			return err
		}
		move, err := h.operands(array, n)
		if err != nil {
			return err
		}
		answer, err := h.reconstruction.Extend(qdimacs.Answer{Truth: verdict, Assignment: move})
		if err != nil {
			return err
		}
		var extended []qdimacs.Lit
		if verdict.Winner() == h.reconstruction.Block.Quantifier {
			extended = append([]qdimacs.Lit{}, answer.Assignment...)
		}
		h.setAnswer(extended, nil)
		return nil
	})
}
