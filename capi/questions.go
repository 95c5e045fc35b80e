//go:build cgo

package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"unsafe"

	"qprep/preprocess"
	"qprep/qdimacs"
	"qprep/solve"
)

var codes = map[qdimacs.Truth]C.int{qdimacs.True: C.QPREP_TRUE, qdimacs.False: C.QPREP_FALSE}

// setAnswer keeps a move and a core; nil stands for none.
func (h *handle) setAnswer(move, core []qdimacs.Lit) {
	h.move, h.core = move, core
	slices.SortFunc(h.move, byVariable)
	h.sortedCore = slices.Sorted(slices.Values(core))
}

func byVariable(a, b qdimacs.Lit) int { return cmp.Compare(a.Var(), b.Var()) }

func (h *handle) takeAssumptions() ([]qdimacs.Lit, error) {
	assumptions := h.assumptions
	h.assumptions = nil
	if len(h.clause) > 0 {
		return nil, badState("the last clause lacks its closing 0")
	}
	return assumptions, nil
}

//export qprep_assume
func qprep_assume(s *C.qprep_solver, lit C.int32_t) C.int {
	return change(s, func(h *handle) error {
		if lit == 0 {
			h.assumptions = nil
			return nil
		}
		err := h.solver.CheckLiteral(qdimacs.Lit(lit))
		if err == nil {
			h.assumptions = append(h.assumptions, qdimacs.Lit(lit))
		}
		return err
	})
}

//export qprep_solve
func qprep_solve(s *C.qprep_solver) C.int {
	return ask(s, func(h *handle) (C.int, error) {
		assumptions, err := h.takeAssumptions()
		if err != nil {
			return 0, err
		}
		return h.run(func(ctx context.Context) (C.int, error) {
			reply, err := h.solver.Solve(ctx, assumptions...)
			h.setAnswer(h.wholeMove(reply, assumptions), reply.Core)
			return codes[reply.Truth], err
		})
	})
}

// wholeMove returns the move as qprep_val describes it, or nil.
func (h *handle) wholeMove(reply solve.Reply, assumptions []qdimacs.Lit) []qdimacs.Lit {
	prefix, winner := h.solver.Prefix(), reply.Truth.Winner()
	if reply.Truth == qdimacs.Unknown || reply.Move == nil && len(prefix) > 0 && prefix[0].Quantifier != winner || len(prefix) == 0 && winner != qdimacs.Exists {
		return nil
	}
	values, moved, move := map[qdimacs.Var]qdimacs.Lit{}, map[qdimacs.Var]bool{}, []qdimacs.Lit{}
	for i, l := range slices.Concat(assumptions, reply.Move) {
		values[l.Var()], moved[l.Var()] = l, i >= len(assumptions)
	}
	for i, b := range prefix {
		if reply.Move == nil && i == 0 || slices.ContainsFunc(b.Vars, func(v qdimacs.Var) bool { return moved[v] }) {
			for _, v := range b.Vars {
				move = append(move, values[v])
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
	return change(s, func(h *handle) error {
		assumptions, errAssumptions := h.takeAssumptions()
		project, err := numbers[qdimacs.Var](array, n)
		if err = cmp.Or(err, errAssumptions); err != nil {
			return err
		}
		if array == nil {
			project = nil
		}
		moves, err := h.solver.Moves(assumptions, project)
		if err == nil {
			h.moves, h.cube = moves, nil
		}
		return err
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
				switch h.cube = nil; {
				case errors.Is(err, solve.ErrChanged):
					return 0, badState(err.Error())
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

//export qprep_simplify
func qprep_simplify(s *C.qprep_solver, effort *C.const_char) C.int {
	return ask(s, func(h *handle) (C.int, error) {
		assumptions, err := h.takeAssumptions()
		if err != nil {
			return 0, err
		}
		options := preprocess.Options{Effort: preprocess.Effort(C.GoString(effort)), Memory: h.options.Preprocess.Memory, Assume: assumptions, Map: true, ToQBF: true, OmitFixed: true}
		return h.run(func(ctx context.Context) (C.int, error) {
			result, err := h.solver.Simplify(ctx, options)
			if err != nil {
				return 0, err
			}
			h.simplified = result
			return codes[result.Stats.Status], nil
		})
	})
}

//export qprep_extend
func qprep_extend(s *C.qprep_solver, truth C.int, array *C.const_int32, n C.size_t) C.int {
	return change(s, func(h *handle) error {
		if h.simplified == nil {
			return badState("nothing was simplified")
		}
		verdict := map[C.int]qdimacs.Truth{C.QPREP_TRUE: qdimacs.True, C.QPREP_FALSE: qdimacs.False}[truth]
		move, err := numbers[qdimacs.Lit](array, n)
		if err != nil || verdict == qdimacs.Unknown {
			return cmp.Or(err, errors.New("the verdict must be QPREP_TRUE or QPREP_FALSE"))
		}
		answer, err := h.simplified.Map.Extend(qdimacs.Answer{Truth: verdict, Assignment: move})
		if err == nil {
			h.setAnswer(answer.Assignment, nil)
		}
		return err
	})
}

//export qprep_get
func qprep_get(s *C.qprep_solver, what C.int, array **C.const_int32, n *C.size_t) C.int {
	return ask(s, func(h *handle) (C.int, error) {
		if array == nil || n == nil || what < 0 || what > C.QPREP_SIMPLIFIED_CLAUSES {
			return 0, errors.New("a pointer is NULL, or there is no such kind of result")
		}
		lits := h.result(what)
		if lits == nil {
			return 0, nil
		}
		memory := h.keep(C.malloc(C.size_t(4*len(lits) + 4)))
		copy(unsafe.Slice((*qdimacs.Lit)(memory), len(lits)), lits)
		*array, *n = (*C.const_int32)(memory), C.size_t(len(lits))
		return 1, nil
	})
}

// result returns an array for qprep_get, or nil.
func (h *handle) result(what C.int) []qdimacs.Lit {
	lits := []qdimacs.Lit{}
	switch {
	case what == C.QPREP_LISTED && h.moves != nil:
		return appendVars(lits, h.moves.Vars())
	case what == C.QPREP_PREFIX:
		return flatPrefix(h.solver.Prefix())
	case what == C.QPREP_SIMPLIFIED_PREFIX && h.simplified != nil:
		return flatPrefix(h.simplified.Formula.Prefix)
	case what == C.QPREP_SIMPLIFIED_CLAUSES && h.simplified != nil:
		for clause := range h.simplified.Formula.Matrix.All() {
			lits = append(append(lits, clause...), 0)
		}
		return lits
	}
	return map[C.int][]qdimacs.Lit{C.QPREP_MOVE: h.move, C.QPREP_CORE: h.core, C.QPREP_CUBE: h.cube}[what]
}

func appendVars(lits []qdimacs.Lit, vars []qdimacs.Var) []qdimacs.Lit {
	for _, v := range vars {
		lits = append(lits, qdimacs.Lit(v))
	}
	return lits
}

func flatPrefix(prefix []qdimacs.Block) []qdimacs.Lit {
	lits := []qdimacs.Lit{}
	for _, b := range prefix {
		lits = append(appendVars(append(lits, qdimacs.Lit(b.Quantifier)), b.Vars), 0)
	}
	return lits
}
