//go:build cgo

package main

// #include "bridge.h"
import "C"

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"sync"
	"unsafe"

	"qprep/qdimacs"
)

var (
	noSolverMessage = sync.OnceValue(func() *C.char {
		return C.CString("the solver is NULL or was released")
	})
	emptyMessage = sync.OnceValue(func() *C.char { return C.CString("") })
)

// codedError is an error with the code that the C caller gets for it.
type codedError struct {
	error
	code C.int
}

// badState returns the error for an API call that is not allowed in the solver's current state.
func badState(message string) error {
	return codedError{error: errors.New(message), code: C.QPREP_BAD_STATE}
}

// codeOf returns the negative code for an error.
func codeOf(err error) C.int {
	var coded codedError
	var system *fs.PathError
	switch {
	case errors.As(err, &coded):
		return coded.code
	case errors.As(err, &system):
		return C.QPREP_IO_ERROR
	}
	return C.QPREP_BAD_ARGUMENT
}

// guarded calls `do`, and turns a panic into an error.
func guarded(do func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = codedError{error: fmt.Errorf("internal error: %v", cause), code: C.QPREP_INTERNAL_ERROR}
		}
	}()
	return do()
}

// literalError is the error of a function that returned 0 in place of a literal.
type literalError struct{ error }

func (e literalError) Unwrap() error { return e.error }

// errorState is what a solver remembers of its failed calls.
type errorState struct {
	// message and code describe the latest failure. Calls that succeed leave them unchanged.
	message *C.char
	code    C.int
	// failedLiteral is the error of the directly preceding call, if that call failed and returned 0
	// in place of a literal. Otherwise it is nil.
	failedLiteral error
}

// record notes the outcome of a call. err is nil if the call succeeded.
func (e *errorState) record(err error) {
	e.failedLiteral = nil
	if err == nil {
		return
	}
	if errors.As(err, new(literalError)) {
		e.failedLiteral = err
	}
	C.free(unsafe.Pointer(e.message))
	e.message = C.CString(err.Error())
	e.code = codeOf(err)
}

// checkOperands returns an error if one of the literals is 0. If the preceding API call failed and
// returned 0 in place of a literal, the error repeats the cause of that failure.
func (e *errorState) checkOperands(lits ...qdimacs.Lit) error {
	switch {
	case !slices.Contains(lits, 0):
		return nil
	case e.failedLiteral != nil:
		return errors.New("0 is not a literal: " + e.failedLiteral.Error())
	}
	return errors.New("0 is not a literal; a function that returns a literal gives 0 if it fails")
}

// checkTerminator returns an error if the preceding API call failed and returned 0 in place of a
// literal. qprep_add and qprep_assume call it when they get a 0, which is otherwise valid for them.
// That catches mistakes such as qprep_add(s, qprep_lookup(s, "typo")).
func (e *errorState) checkTerminator() error {
	if e.failedLiteral == nil {
		return nil
	}
	return e.checkOperands(0)
}

//export qprep_error
func qprep_error(s *C.qprep_solver) *C.const_char {
	h := handleOf(s)
	switch {
	case h == nil:
		return noSolverMessage()
	case h.message == nil:
		return emptyMessage()
	}
	return h.message
}

//export qprep_error_code
func qprep_error_code(s *C.qprep_solver) C.int {
	h := handleOf(s)
	if h == nil {
		return C.QPREP_BAD_ARGUMENT
	}
	return h.code
}
