//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the functions that find, evaluate and write a winning strategy.

import (
	"context"
	"io"
	"strings"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/certificate"
)

var errNoStrategy = badState("no strategy was found")

//export qprep_find_strategy
func qprep_find_strategy(s *C.qprep_solver) C.int { return runQuery(s, (*handle).findStrategy) }

func (h *handle) findStrategy(ctx context.Context) (C.int, error) {
	strategy, err := h.solver.Strategy(ctx, h.assumptions)
	if err != nil {
		return 0, err
	}
	h.strategy = strategy
	if strategy == nil {
		return C.QPREP_UNKNOWN, nil
	}
	return truthCode(strategy.Truth()), nil
}

//export qprep_copy_strategy
func qprep_copy_strategy(to, from *C.qprep_solver) C.int {
	var strategy *certificate.Certificate
	returnStatus(from, func(h *handle) error {
		strategy = h.strategy
		return nil
	})
	return returnStatus(to, func(h *handle) error {
		if strategy == nil {
			return errNoStrategy
		}
		h.strategy = strategy
		return nil
	})
}

//export qprep_evaluate
func qprep_evaluate(s *C.qprep_solver, given, wanted *C.const_char) *C.const_char {
	return returnText(s, func(h *handle) (string, error) {
		if h.strategy == nil {
			return "", errNoStrategy
		}
		inputs := map[string]bool{}
		for literal := range strings.FieldsSeq(C.GoString(given)) {
			name, negated := strings.CutPrefix(literal, "-")
			inputs[name] = !negated
		}
		names := h.strategy.Outputs()
		if wanted != nil {
			names = strings.Fields(C.GoString(wanted))
		}
		outputs, err := h.strategy.Evaluate(inputs, names...)
		if err != nil {
			return "", err
		}
		literals := make([]string, len(names))
		for i, name := range names {
			literals[i] = name
			if !outputs[name] {
				literals[i] = "-" + name
			}
		}
		return strings.Join(literals, " "), nil
	})
}

//export qprep_write_strategy
func qprep_write_strategy(s *C.qprep_solver, name *C.const_char) C.int {
	return returnStatus(s, func(h *handle) error {
		if h.strategy == nil {
			return errNoStrategy
		}
		path, err := pathOf(name)
		if err != nil {
			return err
		}
		if _, err := problem.OutputFormat(path, problem.TextAIGER, problem.BinaryAIGER); err != nil {
			return err
		}
		return atomicfile.WritePacked(path, func(w io.Writer) error {
			return h.strategy.WriteAs(w, path)
		})
	})
}
