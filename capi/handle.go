//go:build cgo

package main

// #include "bridge.h"
import "C"

import (
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"sync/atomic"
	"unsafe"

	"qprep/internal/base/version"
	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/fileio/scan"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/internal/reconstruct/answermap"
	"qprep/internal/reconstruct/certificate"
	"qprep/qdimacs"
)

var (
	signature = sync.OnceValue(func() *C.char { return C.CString("qprep " + version.String()) })
	noSolver  = sync.OnceValue(func() *C.char { return C.CString("the solver is NULL or was released") })
	// handles maps the pointers that callers hold, each to a byte of C memory, to their state.
	handles sync.Map
)

// handle is the state of one qprep_solver.
type handle struct {
	// busy is held during a call, so that a second thread gets an error and corrupts nothing.
	busy    sync.Mutex
	options driver.Options
	solver  *query.Solver
	// choices has the options of qprep_simplify.
	choices schedule.Options
	// warnings are those that the caller has not fetched.
	warnings []string

	clause, assumptions []qdimacs.Lit
	// The results are nil where there is none.
	move, core, sortedCore, cube []qdimacs.Lit
	moves                        *query.Moves
	simplified                   *driver.Result
	wayBack                      *answermap.Map
	explanation                  []string
	strategy                     *certificate.Certificate
	// cost is that of the last better move of an optimisation, or -1. Its goroutine sets it.
	cost atomic.Int64

	calls
	// message and returned are C memory that the caller may still read.
	message, returned unsafe.Pointer
}

// failure is an error with its code. Any other error is a bad argument.
type failure struct {
	error
	code C.int
}

func badState(text string) error { return failure{errors.New(text), C.QPREP_BAD_STATE} }

func handleOf(s *C.qprep_solver) *handle {
	if h, found := handles.Load(s); found {
		return h.(*handle)
	}
	return nil
}

// guarded runs do, and turns a panic into an error.
func guarded(do func() (C.int, error)) (result C.int, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = failure{fmt.Errorf("internal error: %v", cause), C.QPREP_INTERNAL_ERROR}
		}
	}()
	return do()
}

// enter runs one call on a solver, and returns its result or the code of its error.
func enter(s *C.qprep_solver, do func(*handle) (C.int, error)) C.int {
	h := handleOf(s)
	if h == nil {
		return C.QPREP_BAD_ARGUMENT
	}
	if !h.busy.TryLock() {
		return C.QPREP_BAD_STATE
	}
	defer h.busy.Unlock()
	result, err := guarded(func() (C.int, error) { return do(h) })
	if err == nil {
		return result
	}
	C.free(h.message)
	h.message = unsafe.Pointer(C.CString(err.Error()))
	coded := failure{code: C.QPREP_BAD_ARGUMENT}
	if system := (*fs.PathError)(nil); !errors.As(err, &coded) && errors.As(err, &system) {
		coded.code = C.QPREP_IO_ERROR
	}
	return coded.code
}

// ask is enter for a call that must not overlap one in the background.
func ask(s *C.qprep_solver, do func(*handle) (C.int, error)) C.int {
	return enter(s, func(h *handle) (C.int, error) {
		if h.running != nil {
			return 0, badState("a call is still running; wait for it first")
		}
		return do(h)
	})
}

// change is ask for a call without a result.
func change(s *C.qprep_solver, do func(*handle) error) C.int {
	return ask(s, func(h *handle) (C.int, error) { return C.QPREP_OK, do(h) })
}

// text is ask for a call that returns a string, or NULL after an error.
func text(s *C.qprep_solver, do func(*handle) (string, error)) (result *C.const_char) {
	change(s, func(h *handle) error {
		value, err := do(h)
		if err == nil {
			result = (*C.const_char)(h.keep(unsafe.Pointer(C.CString(value))))
		}
		return err
	})
	return result
}

// keep takes over C memory that is returned to the caller, and frees the last.
func (h *handle) keep(memory unsafe.Pointer) unsafe.Pointer {
	C.free(h.returned)
	h.returned = memory
	return memory
}

// numbers copies an array of the caller.
func numbers[N ~int32](array *C.const_int32, n C.size_t) ([]N, error) {
	if array == nil && n > 0 || n > 1<<31 {
		return nil, errors.New("the array is NULL or too long")
	}
	return append([]N{}, unsafe.Slice((*N)(unsafe.Pointer(array)), n)...), nil
}

//export qprep_signature
func qprep_signature() *C.const_char { return signature() }

//export qprep_init
func qprep_init() *C.qprep_solver {
	h := &handle{options: driver.Options{Threads: 1}}
	h.cost.Store(-1)
	h.solver, _ = query.NewSolver(&problem.Problem{}, h.options) // these options are valid
	s := (*C.qprep_solver)(C.malloc(1))
	handles.Store(s, h)
	return s
}

//export qprep_release
func qprep_release(s *C.qprep_solver) {
	found, known := handles.LoadAndDelete(s)
	if !known {
		return
	}
	h := found.(*handle)
	h.interrupt()
	h.busy.Lock()
	if h.running != nil {
		<-h.running
	}
	_, _ = guarded(func() (C.int, error) { h.solver.Close(); return 0, nil }) // nobody is left to tell
	C.free(h.message)
	C.free(h.returned)
	C.free(unsafe.Pointer(s))
}

//export qprep_error
func qprep_error(s *C.qprep_solver) *C.const_char {
	h := handleOf(s)
	if h == nil {
		return noSolver()
	}
	if h.message == nil {
		h.message = unsafe.Pointer(C.CString(""))
	}
	return (*C.const_char)(h.message)
}

//export qprep_warning
func qprep_warning(s *C.qprep_solver) *C.const_char {
	return text(s, func(h *handle) (warning string, _ error) {
		if vars := h.solver.Undeclared(); len(vars) > 0 {
			h.warnings = append(h.warnings, fmt.Sprintf("no block has %s; a free variable is existential and outermost", scan.Some(vars, h.solver.Name)))
		}
		if len(h.warnings) > 0 {
			warning = h.warnings[0]
			h.warnings = h.warnings[1:]
		}
		return warning, nil
	})
}
