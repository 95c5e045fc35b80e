//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the functions that find, evaluate and write a winning strategy.

import (
	"context"
	"io"
	"math/big"
	"slices"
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
		names := h.strategy.Outputs()
		isVariable := map[string]bool{}
		for _, name := range slices.Concat(h.strategy.Inputs(), names) {
			isVariable[name] = true
		}
		inputs, err := parseValues(C.GoString(given), isVariable)
		if err != nil {
			return "", err
		}
		if wanted != nil {
			names = strings.Fields(C.GoString(wanted))
		}
		outputs, err := h.strategy.EvaluateWords(inputs, names...)
		if err != nil {
			return "", err
		}
		entries := make([]string, len(names))
		for i, name := range names {
			switch {
			case !isVariable[name]:
				entries[i] = name + "=0x" + outputs[name].Text(16)
			case outputs[name].Sign() == 0:
				entries[i] = "-" + name
			default:
				entries[i] = name
			}
		}
		return strings.Join(entries, " "), nil
	})
}

// parseValues parses an assignment such as "ready -key[1] x=5", in which each entry is a literal or
// has the form NAME=NUMBER. An entry that is a variable's name is read as a literal even if it
// contains "=", as names from QAIGER files may.
func parseValues(text string, isVariable map[string]bool) (map[string]*big.Int, error) {
	values := map[string]*big.Int{}
	for entry := range strings.FieldsSeq(text) {
		name, negated := strings.CutPrefix(entry, "-")
		digits := "1"
		switch {
		case negated:
			digits = "0"
		case !isVariable[name] && strings.Contains(name, "="):
			name, digits, _ = strings.Cut(name, "=")
		}
		value, err := parseNumber(digits)
		if err != nil {
			return nil, err
		}
		values[name] = value
	}
	return values, nil
}

//export qprep_set_strategy
func qprep_set_strategy(s *C.qprep_solver, text *C.const_char) C.int {
	return returnStatus(s, func(h *handle) error {
		strategy, err := certificate.Unmarshal([]byte(C.GoString(text)))
		if err != nil {
			return err
		}
		h.strategy = strategy
		return nil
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
