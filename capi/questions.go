//go:build cgo

package main

// #include "bridge.h"
import "C"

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

var codes = map[qdimacs.Truth]C.int{qdimacs.True: C.QPREP_TRUE, qdimacs.False: C.QPREP_FALSE}

// setAnswer keeps a move and a core; nil stands for none.
func (h *handle) setAnswer(move, core []qdimacs.Lit) {
	h.move = move
	h.core = core
	slices.SortFunc(h.move, byVariable)
	h.sortedCore = slices.Sorted(slices.Values(core))
}

func byVariable(a, b qdimacs.Lit) int { return cmp.Compare(a.Var(), b.Var()) }

// withAssumptions makes a call that uses up the assumptions, unless it fails.
func (h *handle) withAssumptions(do func([]qdimacs.Lit) (C.int, error)) (C.int, error) {
	if len(h.clause) > 0 {
		return 0, badState("the last clause lacks its closing 0")
	}
	code, err := do(h.assumptions)
	if err == nil {
		h.assumptions = nil
	}
	return code, err
}

// question is a long call under the assumptions.
func question(s *C.qprep_solver, do func(context.Context, *handle, []qdimacs.Lit) (C.int, error)) C.int {
	return ask(s, func(h *handle) (C.int, error) {
		return h.run(func(ctx context.Context) (C.int, error) {
			return h.withAssumptions(func(assumptions []qdimacs.Lit) (C.int, error) { return do(ctx, h, assumptions) })
		})
	})
}

//export qprep_assume
func qprep_assume(s *C.qprep_solver, lit C.int32_t) C.int {
	return change(s, func(h *handle) error {
		if lit == 0 {
			h.assumptions = nil
			return nil
		}
		if qdimacs.Lit(lit).Var() < 0 {
			return fmt.Errorf("%d is no literal", lit)
		}
		h.assumptions = append(h.assumptions, qdimacs.Lit(lit))
		return nil
	})
}

//export qprep_solve
func qprep_solve(s *C.qprep_solver) C.int {
	return question(s, func(ctx context.Context, h *handle, assumptions []qdimacs.Lit) (C.int, error) {
		reply, err := h.solver.Solve(ctx, assumptions...)
		if both := (*problem.Contradiction)(nil); errors.As(err, &both) && h.solver.Quantifier(both.Var) == qdimacs.Exists {
			h.setAnswer(nil, []qdimacs.Lit{qdimacs.Lit(both.Var), -qdimacs.Lit(both.Var)})
			return C.QPREP_FALSE, nil
		}
		if err == nil {
			h.setAnswer(h.wholeMove(reply, assumptions), reply.Core)
		}
		return codes[reply.Truth], err
	})
}

// wholeMove returns the move as qprep_val describes it, or nil.
func (h *handle) wholeMove(reply query.Reply, assumptions []qdimacs.Lit) []qdimacs.Lit {
	declared := h.solver.Declared()
	outer := declared.Outer()
	if reply.Truth == qdimacs.Unknown || reply.Move == nil && outer.Quantifier != reply.Truth.Winner() {
		return nil
	}
	assumed := problem.Values{}
	moved := map[qdimacs.Var]bool{}
	move := append([]qdimacs.Lit{}, reply.Move...)
	for _, l := range assumptions {
		assumed[l.Var()] = l
	}
	for _, l := range reply.Move {
		moved[l.Var()] = true
	}
	for i, b := range declared.Prefix {
		if i == 0 && len(outer.Vars) > 0 && (reply.Move == nil || declared.IsDQBF()) || slices.ContainsFunc(b.Vars, func(v qdimacs.Var) bool { return moved[v] }) {
			for _, v := range b.Vars {
				if assumed.Has(v) {
					move = append(move, assumed[v])
				}
			}
		}
	}
	return move
}

//export qprep_val
func qprep_val(s *C.qprep_solver, lit C.int32_t) (value C.int32_t) {
	change(s, func(h *handle) error {
		if at, found := slices.BinarySearchFunc(h.move, qdimacs.Lit(lit), byVariable); found {
			value = C.int32_t(h.move[at])
		}
		return nil
	})
	return value
}

//export qprep_failed
func qprep_failed(s *C.qprep_solver, lit C.int32_t) C.int {
	return ask(s, func(h *handle) (C.int, error) {
		if _, found := slices.BinarySearch(h.sortedCore, qdimacs.Lit(lit)); found {
			return 1, nil
		}
		return 0, nil
	})
}

//export qprep_list
func qprep_list(s *C.qprep_solver, array *C.const_int32, n C.size_t) C.int {
	return ask(s, func(h *handle) (C.int, error) {
		project, err := numbers[qdimacs.Var](array, n)
		if err != nil {
			return 0, err
		}
		if array == nil {
			project = nil
		}
		return h.withAssumptions(func(assumptions []qdimacs.Lit) (C.int, error) {
			moves, err := h.solver.Moves(assumptions, project)
			if err == nil {
				h.moves = moves
				h.cube = nil
			}
			return C.QPREP_OK, err
		})
	})
}

var errNoListing = badState("no listing was started")

// advance goes to the next cube, or with all set past the last.
func advance(s *C.qprep_solver, all bool) C.int {
	return ask(s, func(h *handle) (C.int, error) {
		if h.moves == nil {
			return 0, errNoListing
		}
		return h.run(func(ctx context.Context) (C.int, error) {
			for {
				cube, found, err := h.moves.Next(ctx)
				if errors.Is(err, query.ErrChanged) {
					return 0, badState(err.Error())
				}
				h.cube = nil
				switch {
				case !found && h.moves.Complete():
					return C.QPREP_FALSE, err
				case !found:
					return C.QPREP_UNKNOWN, err
				case !all:
					h.cube = append([]qdimacs.Lit{}, cube...)
					return C.QPREP_TRUE, nil
				}
			}
		})
	})
}

//export qprep_next
func qprep_next(s *C.qprep_solver) C.int { return advance(s, false) }

//export qprep_skip
func qprep_skip(s *C.qprep_solver) C.int { return advance(s, true) }

//export qprep_count
func qprep_count(s *C.qprep_solver, base C.int) *C.const_char {
	return text(s, func(h *handle) (string, error) {
		if h.moves == nil {
			return "", errNoListing
		}
		if base != 10 && base != 16 {
			return "", errors.New("the base must be 10 or 16")
		}
		return h.moves.Count().Text(int(base)), nil
	})
}
