//go:build cgo

package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"

	"qprep/internal/problem"
	"qprep/qdimacs"
	"qprep/solve"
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
		options := solve.Options{Threads: int(threads)}
		options.Preprocess.Memory = int64(bytes)
		solver, err := solve.NewSolver(nil, options)
		if err != nil || bytes < 0 {
			return errors.New("threads and bytes cannot be negative")
		}
		h.options, h.solver = options, solver
		return nil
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
		f, err := problem.Read(file, qdimacs.ReadOptions{}, nil)
		var solver *solve.Solver
		if err == nil {
			switch f, c, d := f.Public(); {
			case c != nil:
				solver, err = solve.NewCircuitSolver(c, h.options)
			case d != nil:
				solver, err = solve.NewDQBFSolver(d, h.options)
			default:
				solver, err = solve.NewSolver(f, h.options)
			}
		}
		if err != nil {
			return failure{fmt.Errorf("%s: %w", file.Name(), err), C.QPREP_BAD_FILE}
		}
		h.solver.Close()
		h.solver, h.names, h.numbers = solver, f.Names, map[string]qdimacs.Var{}
		h.clause, h.assumptions, h.moves = nil, nil, nil
		for v, name := range h.names {
			h.numbers[name] = v
		}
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
		clause := h.clause
		h.clause = h.clause[:0]
		return h.solver.AddClause(clause...)
	})
}

//export qprep_add_clauses
func qprep_add_clauses(s *C.qprep_solver, array *C.const_int32, n C.size_t) C.int {
	return edit(s, func(h *handle) error {
		lits, err := numbers[qdimacs.Lit](array, n)
		if len(lits) > 0 && lits[len(lits)-1] != 0 {
			err = errors.New("the last clause lacks its closing 0")
		}
		for i := 0; i < len(lits) && err == nil; i++ {
			if lits[i] != 0 {
				err = h.solver.CheckLiteral(lits[i])
			}
		}
		for len(lits) > 0 && err == nil {
			end := slices.Index(lits, 0)
			err, lits = h.solver.AddClause(lits[:end]...), lits[end+1:]
		}
		return err
	})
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
		word := C.GoString(name)
		v, named := h.numbers[word]
		if number, err := strconv.ParseInt(word, 10, 32); !named && err == nil && h.names[qdimacs.Var(number)] == "" {
			v = qdimacs.Var(number)
		}
		if !h.solver.Has(v) {
			return 0, fmt.Errorf("the prefix has no variable %q", word)
		}
		return C.int(v), nil
	})
}

//export qprep_name
func qprep_name(s *C.qprep_solver, v C.int32_t) *C.const_char {
	return text(s, func(h *handle) (string, error) {
		if !h.solver.Has(qdimacs.Var(v)) {
			return "", fmt.Errorf("the prefix has no variable %d", v)
		}
		return cmp.Or(h.names[qdimacs.Var(v)], strconv.Itoa(int(v))), nil
	})
}
