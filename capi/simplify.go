//go:build cgo

package main

// #include "bridge.h"
import "C"
import (
	"cmp"
	"context"
	"errors"
	"strings"

	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

//export qprep_set_techniques
func qprep_set_techniques(s *C.qprep_solver, only, skip *C.const_char, keepOuter C.int) C.int {
	return change(s, func(h *handle) error {
		techniques := func(list *C.const_char) (names []schedule.Technique) {
			if list != nil {
				names = []schedule.Technique{}
			}
			for _, word := range problem.Words(C.GoString(list)) {
				names = append(names, schedule.Technique(word))
			}
			return names
		}
		choices := schedule.Options{Only: techniques(only), Skip: techniques(skip), KeepOuter: keepOuter != 0}
		err := choices.Validate()
		if err == nil {
			h.choices = choices
		}
		return err
	})
}

//export qprep_simplify
func qprep_simplify(s *C.qprep_solver, effort *C.const_char) C.int {
	named := schedule.Effort(C.GoString(effort))
	return question(s, func(ctx context.Context, h *handle, assumptions []qdimacs.Lit) (C.int, error) {
		options := h.choices
		options.Effort = named
		options.Memory = h.options.Memory
		options.Map = true
		result, err := h.solver.Simplify(ctx, assumptions, options)
		if err != nil {
			return 0, err
		}
		h.simplified = result
		h.wayBack = result.Map
		return codes[result.Stats.Status], nil
	})
}

//export qprep_set_map
func qprep_set_map(s *C.qprep_solver, text *C.const_char) C.int {
	return change(s, func(h *handle) error {
		m, err := answermap.Read(strings.NewReader(C.GoString(text)))
		if err == nil {
			h.wayBack = m
		}
		return err
	})
}

//export qprep_extend
func qprep_extend(s *C.qprep_solver, truth C.int, array *C.const_int32, n C.size_t) C.int {
	return change(s, func(h *handle) error {
		if h.wayBack == nil {
			return badState("nothing was simplified")
		}
		verdict := map[C.int]qdimacs.Truth{C.QPREP_TRUE: qdimacs.True, C.QPREP_FALSE: qdimacs.False}[truth]
		move, err := numbers[qdimacs.Lit](array, n)
		if err != nil || verdict == qdimacs.Unknown {
			return cmp.Or(err, errors.New("the verdict must be QPREP_TRUE or QPREP_FALSE"))
		}
		answer, err := h.wayBack.Extend(qdimacs.Answer{Truth: verdict, Assignment: move})
		if err == nil && verdict.Winner() == h.wayBack.Block.Quantifier {
			h.setAnswer(append([]qdimacs.Lit{}, answer.Assignment...), nil)
		} else if err == nil {
			h.setAnswer(nil, nil)
		}
		return err
	})
}
