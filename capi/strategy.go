//go:build cgo

package main

// #include "bridge.h"
import "C"
import (
	"context"
	"io"
	"strings"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

var errNoStrategy = badState("no strategy was found")

//export qprep_find_strategy
func qprep_find_strategy(s *C.qprep_solver) C.int {
	return question(s, func(ctx context.Context, h *handle, assumptions []qdimacs.Lit) (C.int, error) {
		strategy, err := h.solver.Strategy(ctx, assumptions)
		if err != nil {
			return 0, err
		}
		h.strategy = strategy
		if strategy == nil {
			return C.QPREP_UNKNOWN, nil
		}
		return codes[strategy.Truth()], nil
	})
}

//export qprep_copy_strategy
func qprep_copy_strategy(to, from *C.qprep_solver) C.int {
	var strategy *certificate.Certificate
	change(from, func(h *handle) error {
		strategy = h.strategy
		return nil
	})
	return change(to, func(h *handle) error {
		if strategy == nil {
			return errNoStrategy
		}
		h.strategy = strategy
		return nil
	})
}

//export qprep_evaluate
func qprep_evaluate(s *C.qprep_solver, given, wanted *C.const_char) *C.const_char {
	return text(s, func(h *handle) (string, error) {
		if h.strategy == nil {
			return "", errNoStrategy
		}
		values := map[string]bool{}
		names := h.strategy.Outputs()
		for word := range strings.FieldsSeq(C.GoString(given)) {
			name, negated := strings.CutPrefix(word, "-")
			values[name] = !negated
		}
		if wanted != nil {
			names = append([]string{}, strings.Fields(C.GoString(wanted))...)
		}
		values, err := h.strategy.Evaluate(values, names...)
		for i, name := range names {
			if !values[name] {
				names[i] = "-" + name
			}
		}
		return strings.Join(names, " "), err
	})
}

//export qprep_write_strategy
func qprep_write_strategy(s *C.qprep_solver, name *C.const_char) C.int {
	return change(s, func(h *handle) error {
		if h.strategy == nil {
			return errNoStrategy
		}
		path := C.GoString(name)
		return atomicfile.WritePacked(path, func(w io.Writer) error { return h.strategy.WriteAs(w, path) })
	})
}
