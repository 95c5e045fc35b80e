//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the functions that build a formula from numbered variables and clauses.

import (
	"errors"
	"fmt"
	"os"

	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qdimacs"
)

// edit runs an API call that changes the formula. If the call succeeds, edit clears the winning
// assignment and the failed assumptions of the previous query.
func edit(s *C.qprep_solver, do func(*handle) error) C.int {
	return returnStatus(s, func(h *handle) error {
		if err := do(h); err != nil {
			return err
		}
		h.setAnswer(nil, nil)
		return nil
	})
}

// quantifierOf converts QPREP_EXISTS and QPREP_FORALL.
func quantifierOf(code C.int) (qdimacs.Quantifier, error) {
	switch code {
	case C.QPREP_EXISTS:
		return qdimacs.Exists, nil
	case C.QPREP_FORALL:
		return qdimacs.ForAll, nil
	}
	return 0, fmt.Errorf("%d is not a quantifier; use QPREP_EXISTS or QPREP_FORALL", code)
}

//export qprep_set_resources
func qprep_set_resources(s *C.qprep_solver, threads C.int, bytes C.int64_t) C.int {
	return returnStatus(s, func(h *handle) error {
		if !h.solver.Empty() {
			return badState("resources must be set before the formula")
		}
		var options driver.Options
		options.Threads = int(threads)
		options.Memory = int64(bytes)
		return h.reset(options)
	})
}

//export qprep_read
func qprep_read(s *C.qprep_solver, name *C.const_char) C.int {
	return edit(s, func(h *handle) error {
		path, err := pathOf(name)
		if err != nil {
			return err
		}
		p, warnings, err := readProblem(path)
		if err != nil {
			return err
		}
		solver, err := query.NewSolver(p, h.options)
		if err != nil {
			return badFile(path, err)
		}
		h.solver.Close()
		h.solver = solver
		h.warnings = warnings
		h.clause = nil
		h.assumptions = nil
		h.listing = nil
		h.cube = nil
		h.simplified = nil
		h.reconstruction = nil
		return nil
	})
}

// readProblem reads a file in any format, and returns the reader's warnings too.
func readProblem(path string) (p *problem.Problem, warnings []string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	warn := func(w qdimacs.Warning) {
		warnings = append(warnings, fmt.Sprintf("%s:%d: %s", path, w.Line, w.Message))
	}
	p, err = problem.Read(file, qdimacs.ReadOptions{Warn: warn}, nil)
	if err != nil {
		err = badFile(path, err)
	}
	return p, warnings, errors.Join(err, file.Close())
}

// badFile returns the error for a file that does not hold a valid formula.
func badFile(path string, cause error) error {
	return codedError{error: fmt.Errorf("%s: %w", path, cause), code: C.QPREP_BAD_FILE}
}

//export qprep_write
func qprep_write(s *C.qprep_solver, name *C.const_char) C.int {
	return returnStatus(s, func(h *handle) error {
		path, err := pathOf(name)
		if err != nil {
			return err
		}
		return h.solver.WriteFile(path)
	})
}

//export qprep_add_block
func qprep_add_block(s *C.qprep_solver, code C.int, array *C.const_int32, n C.size_t) C.int {
	return edit(s, func(h *handle) error {
		quantifier, err := quantifierOf(code)
		if err != nil {
			return err
		}
		vars, err := copyArray[qdimacs.Var](array, n)
		if err != nil {
			return err
		}
		return h.solver.AddBlock(quantifier, vars...)
	})
}

//export qprep_add_variables
func qprep_add_variables(s *C.qprep_solver, block C.int, array *C.const_int32, n C.size_t) C.int {
	return edit(s, func(h *handle) error {
		vars, err := copyArray[qdimacs.Var](array, n)
		if err != nil {
			return err
		}
		return h.solver.AddVariables(int(block), vars...)
	})
}

//export qprep_add
func qprep_add(s *C.qprep_solver, lit C.int32_t) C.int {
	return edit(s, func(h *handle) error {
		if lit == 0 {
			return h.endClause()
		}
		if err := h.solver.CheckLiteral(qdimacs.Lit(lit)); err != nil {
			return err
		}
		h.clause = append(h.clause, qdimacs.Lit(lit))
		return nil
	})
}

// endClause adds the clause that qprep_add has collected.
func (h *handle) endClause() error {
	if err := h.checkTerminator(); err != nil {
		return err
	}
	if err := h.solver.AddClause(h.clause...); err != nil {
		return err
	}
	h.clause = h.clause[:0]
	return nil
}

//export qprep_add_clauses
func qprep_add_clauses(s *C.qprep_solver, array *C.const_int32, n C.size_t) C.int {
	return qprep_add_formula(s, nil, 0, array, n)
}

//export qprep_add_formula
func qprep_add_formula(
	s *C.qprep_solver,
	prefix *C.const_int32, prefixSize C.size_t,
	clauses *C.const_int32, clausesSize C.size_t,
) C.int {
	return edit(s, func(h *handle) error {
		addClause := func(clause []qdimacs.Lit) error { return h.solver.AddClause(clause...) }
		return h.solver.Atomically(func() error {
			if err := eachLine(prefix, prefixSize, h.addPrefixLine); err != nil {
				return err
			}
			return eachLine(clauses, clausesSize, addClause)
		})
	})
}

// addPrefixLine adds a quantifier block or a dependency set to the prefix. line[0] is QPREP_EXISTS,
// QPREP_FORALL or QPREP_DEPENDS, and variables follow. After QPREP_DEPENDS, the first variable is
// an existential and the others are its dependencies.
func (h *handle) addPrefixLine(line []qdimacs.Var) error {
	if len(line) == 0 {
		return errors.New("a line of the prefix lacks its quantifier")
	}
	code := C.int(line[0])
	vars := line[1:]
	if code == C.QPREP_DEPENDS {
		if len(vars) == 0 {
			return errors.New("a dependency line lacks its existential variable")
		}
		return h.solver.AddDependent(vars[0], vars[1:]...)
	}
	quantifier, err := quantifierOf(code)
	if err != nil {
		return err
	}
	return h.solver.AddBlock(quantifier, vars...)
}

//export qprep_push
func qprep_push(s *C.qprep_solver) C.int {
	return returnStatus(s, func(h *handle) error {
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
