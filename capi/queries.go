//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the queries that run under assumptions. They give the truth value with a winning
// assignment or a core, counterexamples, and explanations.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qdimacs"
)

// truthCode returns QPREP_TRUE, QPREP_FALSE or QPREP_UNKNOWN.
func truthCode(truth qdimacs.Truth) C.int {
	switch truth {
	case qdimacs.True:
		return C.QPREP_TRUE
	case qdimacs.False:
		return C.QPREP_FALSE
	default:
		return C.QPREP_UNKNOWN
	}
}

func byVariable(a, b qdimacs.Lit) int { return cmp.Compare(a.Var(), b.Var()) }

// setAnswer stores the results of a query: move is a winning assignment of the outermost block, and
// core lists the failed assumptions. Either argument is nil if the query has no such result.
func (h *handle) setAnswer(move, core []qdimacs.Lit) {
	h.move = slices.Clone(move)
	slices.SortFunc(h.move, byVariable)
	h.counterexample = nil
	h.values = nil
	if move != nil {
		h.values = h.solver.Assigned(h.assumptions, move)
	}
	h.core = core
	h.sortedCore = slices.Clone(core)
	slices.Sort(h.sortedCore)
}

// consumeAssumptions runs a query that reads h.assumptions, and clears them unless the query fails.
func (h *handle) consumeAssumptions(do func() (C.int, error)) (C.int, error) {
	if len(h.clause) > 0 {
		return 0, badState("the last clause lacks its closing 0")
	}
	code, err := do()
	if err != nil {
		return 0, err
	}
	h.assumptions = nil
	return code, nil
}

// runQuery runs a query under the assumptions that qprep_assume has collected. The query runs on
// its own goroutine, so that it can be interrupted.
func runQuery(s *C.qprep_solver, do func(*handle, context.Context) (C.int, error)) C.int {
	return returnCode(s, func(h *handle) (C.int, error) {
		return h.run(func(ctx context.Context) (C.int, error) {
			return h.consumeAssumptions(func() (C.int, error) { return do(h, ctx) })
		})
	})
}

//export qprep_assume
func qprep_assume(s *C.qprep_solver, lit C.int32_t) C.int {
	return returnStatus(s, func(h *handle) error {
		switch lit {
		case 0:
			if err := h.checkTerminator(); err != nil {
				return err
			}
			h.assumptions = nil
		case C.INT32_MIN:
			return fmt.Errorf("%d is not a literal", lit)
		default:
			h.assumptions = append(h.assumptions, qdimacs.Lit(lit))
		}
		return nil
	})
}

//export qprep_solve
func qprep_solve(s *C.qprep_solver) C.int { return runQuery(s, (*handle).solve) }

func (h *handle) solve(ctx context.Context) (C.int, error) {
	reply, err := h.solver.Solve(ctx, h.assumptions...)
	var both *problem.Contradiction
	if errors.As(err, &both) && h.solver.Quantifier(both.Var) == qdimacs.Exists {
		// As in IPASIR, assuming both literals of an existential variable makes the formula false.
		h.setAnswer(nil, []qdimacs.Lit{qdimacs.Lit(both.Var), -qdimacs.Lit(both.Var)})
		return C.QPREP_FALSE, nil
	}
	if err != nil {
		return 0, err
	}
	h.setAnswer(h.wholeMove(reply), reply.Core)
	return truthCode(reply.Truth), nil
}

// wholeMove returns the winning assignment of the outermost block in the form that qprep_val
// describes. It returns nil if there is no such assignment. reply.Move leaves out the assumed
// variables of that block, so wholeMove adds their values.
func (h *handle) wholeMove(reply query.Reply) []qdimacs.Lit {
	if reply.Truth == qdimacs.Unknown {
		return nil
	}
	declared := h.solver.Declared()
	outermost := declared.Outer()
	if reply.Move == nil && outermost.Quantifier != reply.Truth.Winner() {
		return nil
	}
	assumed := problem.Values{}
	for _, l := range h.assumptions {
		assumed[l.Var()] = l
	}
	moved := problem.Values{}
	for _, l := range reply.Move {
		moved[l.Var()] = l
	}
	includesOutermost := len(outermost.Vars) > 0 && (reply.Move == nil || declared.IsDQBF())
	move := append([]qdimacs.Lit{}, reply.Move...)
	for i, block := range declared.Prefix {
		inMove := i == 0 && includesOutermost || slices.ContainsFunc(block.Vars, moved.Has)
		if !inMove {
			continue
		}
		for _, v := range block.Vars {
			if assumed.Has(v) {
				move = append(move, assumed[v])
			}
		}
	}
	return move
}

//export qprep_val
func qprep_val(s *C.qprep_solver, lit C.int32_t) C.int32_t {
	return returnLiteral(s, func(h *handle) (qdimacs.Lit, error) {
		l := qdimacs.Lit(lit)
		if h.values == nil || h.values.Has(l.Var()) || !h.solver.IsGate(l.Var()) {
			return h.values[l.Var()], nil
		}
		value, err := h.solver.Evaluate(h.values, l)
		if err != nil {
			return 0, err
		}
		if value.Sign() == 0 {
			return -l, nil
		}
		return l, nil
	})
}

//export qprep_find_counterexample
func qprep_find_counterexample(s *C.qprep_solver) C.int {
	return runQuery(s, (*handle).findCounterexample)
}

func (h *handle) findCounterexample(ctx context.Context) (C.int, error) {
	truth, assignment, err := h.solver.Counterexample(ctx, h.assumptions)
	if err != nil {
		return 0, err
	}
	if truth == qdimacs.False {
		h.counterexample = assignment
		h.values = h.solver.Assigned(assignment)
	}
	return truthCode(truth), nil
}

//export qprep_failed
func qprep_failed(s *C.qprep_solver, lit C.int32_t) C.int {
	return returnCode(s, func(h *handle) (C.int, error) {
		if _, found := slices.BinarySearch(h.sortedCore, qdimacs.Lit(lit)); found {
			return 1, nil
		}
		return 0, nil
	})
}

//export qprep_explain
func qprep_explain(s *C.qprep_solver) C.int { return runQuery(s, (*handle).explain) }

func (h *handle) explain(ctx context.Context) (C.int, error) {
	names, core, err := h.solver.Explain(ctx, h.assumptions)
	if err != nil {
		return 0, err
	}
	h.explanation = nil
	if core.Truth != qdimacs.False {
		return truthCode(core.Truth), nil
	}
	h.explanation = append([]string{}, names...)
	if !core.Minimal {
		h.warnings = append(h.warnings,
			"a limit cut the explanation short; it may have requirements that can be dropped")
	}
	return C.QPREP_FALSE, nil
}
