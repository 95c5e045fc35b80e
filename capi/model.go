//go:build cgo

package main

// #include "bridge.h"
import "C"
import (
	"cmp"
	"context"
	"errors"
	"strings"
	"unsafe"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qcir"
	"qprep/qdimacs"
)

var gateKinds = map[qdimacs.Lit]qcir.Kind{C.QPREP_AND: qcir.And, C.QPREP_OR: qcir.Or, C.QPREP_XOR: qcir.Xor, C.QPREP_ITE: qcir.Ite}

//export qprep_declare
func qprep_declare(s *C.qprep_solver, quantifier C.int, names *C.const_char, array *C.const_int32, n C.size_t) C.int32_t {
	return ask(s, func(h *handle) (C.int, error) {
		on, err := numbers[qdimacs.Var](array, n)
		if names == nil || quantifier != C.QPREP_EXISTS && quantifier != C.QPREP_FORALL {
			err = errors.New("the names are NULL, or there is no such quantifier")
		}
		if err != nil {
			return 0, err
		}
		if array == nil {
			on = nil
		}
		vars, err := h.solver.Declare(qdimacs.Quantifier(quantifier), strings.Split(C.GoString(names), "\n"), on)
		if err != nil {
			return 0, err
		}
		h.setAnswer(nil, nil)
		return C.int(vars[0]), nil
	})
}

//export qprep_gate
func qprep_gate(s *C.qprep_solver, kind C.int, array *C.const_int32, n C.size_t) C.int32_t {
	return ask(s, func(h *handle) (C.int, error) {
		inputs, err := numbers[qdimacs.Lit](array, n)
		if err != nil {
			return 0, err
		}
		l, err := h.solver.AddGate(gateKinds[qdimacs.Lit(kind)], inputs...)
		return C.int(l), err
	})
}

//export qprep_add_gates
func qprep_add_gates(s *C.qprep_solver, array *C.const_int32, n C.size_t) C.int32_t {
	return ask(s, func(h *handle) (C.int, error) {
		err := h.solver.Atomically(func() error {
			return eachLine(array, n, func(line []qdimacs.Lit) error {
				if len(line) == 0 {
					return errors.New("a gate lacks its kind")
				}
				_, err := h.solver.AddGate(gateKinds[line[0]], line[1:]...)
				return err
			})
		})
		return C.int(h.solver.NextGate()), err
	})
}

//export qprep_at_least
func qprep_at_least(s *C.qprep_solver, k C.int, array *C.const_int32, n C.size_t) C.int32_t {
	return ask(s, func(h *handle) (C.int, error) {
		lits, err := numbers[qdimacs.Lit](array, n)
		if err != nil {
			return 0, err
		}
		l, err := h.solver.AtLeast(int(k), lits...)
		return C.int(l), err
	})
}

//export qprep_require
func qprep_require(s *C.qprep_solver, lit C.int32_t, name *C.const_char) C.int {
	return edit(s, func(h *handle) error { return h.solver.Require(qdimacs.Lit(lit), C.GoString(name)) })
}

//export qprep_write
func qprep_write(s *C.qprep_solver, path *C.const_char) C.int {
	return change(s, func(h *handle) error { return h.solver.WriteFile(C.GoString(path)) })
}

//export qprep_explain
func qprep_explain(s *C.qprep_solver) C.int {
	return question(s, func(ctx context.Context, h *handle, assumptions []qdimacs.Lit) (C.int, error) {
		names, core, err := h.solver.Explain(ctx, assumptions)
		if err != nil {
			return 0, err
		}
		h.explanation = nil
		if core.Truth == qdimacs.False {
			h.explanation = append([]string{}, names...)
		}
		if core.Truth == qdimacs.False && !core.Minimal {
			h.warnings = append(h.warnings, "a limit cut the explanation short; it may have requirements that can be dropped")
		}
		return codes[core.Truth], nil
	})
}

//export qprep_optimize
func qprep_optimize(s *C.qprep_solver, array *C.const_int32, weights *C.const_int64, n C.size_t, maximize C.int) C.int {
	lits, err := numbers[qdimacs.Lit](array, n)
	objective := query.Objective{Maximize: maximize != 0}
	for i, l := range lits {
		objective.Terms = append(objective.Terms, problem.Term{Lit: l, Weight: 1})
		if weights != nil {
			objective.Terms[i].Weight = int64(unsafe.Slice(weights, n)[i])
		}
	}
	return question(s, func(ctx context.Context, h *handle, assumptions []qdimacs.Lit) (C.int, error) {
		if err = cmp.Or(err, h.solver.Check(objective, assumptions)); err != nil {
			return 0, err
		}
		h.cost.Store(-1)
		best, err := h.solver.Optimize(ctx, objective, assumptions, func(o query.Optimum) error {
			h.cost.Store(o.Cost)
			return nil
		})
		h.setAnswer(h.wholeMove(best.Reply, assumptions), best.Core)
		if best.Found && !best.Proved {
			return C.QPREP_UNKNOWN, err
		}
		return codes[best.Truth], err
	})
}

//export qprep_cost
func qprep_cost(s *C.qprep_solver) C.int64_t {
	if h := handleOf(s); h != nil {
		return C.int64_t(h.cost.Load())
	}
	return -1
}
