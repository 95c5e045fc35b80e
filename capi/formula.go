//go:build cgo

package main

// #include "bridge.h"
import "C"

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qdimacs"
)

// edit is change for a call after which the last answer no longer holds.
func edit(s *C.qprep_solver, do func(*handle) error) C.int {
	return change(s, func(h *handle) error {
		err := do(h)
		if err == nil {
			h.setAnswer(nil, nil)
		}
		return err
	})
}

//export qprep_set_resources
func qprep_set_resources(s *C.qprep_solver, threads C.int, bytes C.int64_t) C.int {
	return change(s, func(h *handle) error {
		if !h.solver.Empty() {
			return badState("resources must be set before the formula")
		}
		options := driver.Options{Threads: int(threads), Options: schedule.Options{Memory: int64(bytes)}}
		solver, err := query.NewSolver(&problem.Problem{}, options)
		if err == nil {
			h.options = options
			h.solver = solver
		}
		return err
	})
}

//export qprep_read
func qprep_read(s *C.qprep_solver, path *C.const_char) C.int {
	return edit(s, func(h *handle) error {
		if path == nil {
			return errors.New("the path is NULL")
		}
		file, err := os.Open(C.GoString(path))
		if err != nil {
			return failure{err, C.QPREP_IO_ERROR}
		}
		defer func() { _ = file.Close() }() // only read
		var solver *query.Solver
		var warnings []string
		warn := func(w qdimacs.Warning) {
			warnings = append(warnings, fmt.Sprintf("%s:%d: %s", file.Name(), w.Line, w.Message))
		}
		p, err := problem.Read(file, qdimacs.ReadOptions{Warn: warn}, nil)
		if err == nil {
			solver, err = query.NewSolver(p, h.options)
		}
		if err != nil {
			return failure{fmt.Errorf("%s: %w", file.Name(), err), C.QPREP_BAD_FILE}
		}
		h.solver.Close()
		h.solver = solver
		h.warnings = warnings
		h.clause = nil
		h.assumptions = nil
		h.moves = nil
		h.cube = nil
		h.simplified = nil
		h.wayBack = nil
		return nil
	})
}

//export qprep_add_block
func qprep_add_block(s *C.qprep_solver, quantifier C.int, array *C.const_int32, n C.size_t) C.int {
	return edit(s, func(h *handle) error {
		vars, err := numbers[qdimacs.Var](array, n)
		if quantifier != C.QPREP_EXISTS && quantifier != C.QPREP_FORALL {
			err = fmt.Errorf("%d is no quantifier", quantifier)
		}
		if err != nil {
			return err
		}
		return h.solver.AddBlock(qdimacs.Quantifier(quantifier), vars...)
	})
}

//export qprep_add_variables
func qprep_add_variables(s *C.qprep_solver, block C.int, array *C.const_int32, n C.size_t) C.int {
	return edit(s, func(h *handle) error {
		vars, err := numbers[qdimacs.Var](array, n)
		if err != nil {
			return err
		}
		return h.solver.AddVariables(int(block), vars...)
	})
}

//export qprep_add
func qprep_add(s *C.qprep_solver, lit C.int32_t) C.int {
	return edit(s, func(h *handle) error {
		if lit != 0 {
			err := h.solver.CheckLiteral(qdimacs.Lit(lit))
			if err == nil {
				h.clause = append(h.clause, qdimacs.Lit(lit))
			}
			return err
		}
		err := h.solver.AddClause(h.clause...)
		if err == nil {
			h.clause = h.clause[:0]
		}
		return err
	})
}

//export qprep_add_clauses
func qprep_add_clauses(s *C.qprep_solver, array *C.const_int32, n C.size_t) C.int {
	return qprep_add_formula(s, nil, 0, array, n)
}

//export qprep_add_formula
func qprep_add_formula(s *C.qprep_solver, prefix *C.const_int32, prefixSize C.size_t, clauses *C.const_int32, n C.size_t) C.int {
	return edit(s, func(h *handle) error {
		addBlock := func(line []qdimacs.Var) error {
			switch {
			case len(line) > 1 && line[0] == C.QPREP_DEPENDS:
				return h.solver.AddDependent(line[1], line[2:]...)
			case len(line) > 0 && (line[0] == C.QPREP_EXISTS || line[0] == C.QPREP_FORALL):
				return h.solver.AddBlock(qdimacs.Quantifier(line[0]), line[1:]...)
			}
			return errors.New("a line of the prefix lacks its quantifier or its variable")
		}
		return h.solver.Atomically(func() error {
			if err := eachLine(prefix, prefixSize, addBlock); err != nil {
				return err
			}
			return eachLine(clauses, n, func(clause []qdimacs.Lit) error { return h.solver.AddClause(clause...) })
		})
	})
}

// eachLine calls do for the parts of an array that each end in 0, until one fails.
func eachLine[N ~int32](array *C.const_int32, n C.size_t, do func([]N) error) error {
	rest, err := numbers[N](array, n)
	for len(rest) > 0 && err == nil {
		end := slices.Index(rest, 0)
		if end < 0 {
			return errors.New("the last clause or line lacks its closing 0")
		}
		err = do(rest[:end])
		rest = rest[end+1:]
	}
	return err
}

//export qprep_push
func qprep_push(s *C.qprep_solver) C.int {
	return change(s, func(h *handle) error {
		h.solver.Push()
		return nil
	})
}

//export qprep_pop
func qprep_pop(s *C.qprep_solver) C.int {
	return edit(s, func(h *handle) error {
		if err := h.solver.Pop(); err != nil {
			return badState(err.Error())
		}
		return nil
	})
}

//export qprep_lookup
func qprep_lookup(s *C.qprep_solver, name *C.const_char) C.int32_t {
	return ask(s, func(h *handle) (C.int, error) {
		v, err := h.solver.Lookup(C.GoString(name))
		return C.int(v), err
	})
}

//export qprep_name
func qprep_name(s *C.qprep_solver, v C.int32_t) *C.const_char {
	return text(s, func(h *handle) (string, error) {
		if !h.solver.Has(qdimacs.Var(v)) {
			return "", fmt.Errorf("the prefix has no variable %d", v)
		}
		return h.solver.Name(qdimacs.Var(v)), nil
	})
}
