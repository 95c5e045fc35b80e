//go:build cgo

package main

// #include "bridge.h"
import "C"

// This file has the wrappers through which the exported functions reach a handle. There is one
// wrapper for each kind of result, because each kind reports a failure differently.

import (
	"errors"
	"slices"
	"unsafe"

	"qprep/qdimacs"
)

// enter locks a solver and runs one call on it. It returns the call's result, or the negative code
// of the call's error.
func enter(s *C.qprep_solver, do func(*handle) (C.int, error)) C.int {
	h := handleOf(s)
	if h == nil {
		return C.QPREP_BAD_ARGUMENT
	}
	if !h.busy.TryLock() {
		return C.QPREP_BAD_STATE
	}
	defer h.busy.Unlock()
	var result C.int
	err := guarded(func() (err error) {
		result, err = do(h)
		return err
	})
	h.record(err)
	if err != nil {
		return h.code
	}
	return result
}

// returnCode is like enter, but fails while an earlier call is still solving or simplifying in the
// background.
func returnCode(s *C.qprep_solver, do func(*handle) (C.int, error)) C.int {
	return enter(s, func(h *handle) (C.int, error) {
		if h.running != nil {
			return 0, badState("a call is still running; wait for it first")
		}
		return do(h)
	})
}

// returnStatus runs a call that has no result. It returns QPREP_OK or a negative code.
func returnStatus(s *C.qprep_solver, do func(*handle) error) C.int {
	return returnCode(s, func(h *handle) (C.int, error) { return C.QPREP_OK, do(h) })
}

// returnLiteral runs a call whose result is a literal. It returns 0 on failure, because every
// negative code is a valid literal too.
func returnLiteral(s *C.qprep_solver, do func(*handle) (qdimacs.Lit, error)) C.int32_t {
	var result C.int32_t
	returnStatus(s, func(h *handle) error {
		l, err := do(h)
		if err != nil {
			return literalError{err}
		}
		result = C.int32_t(l)
		return nil
	})
	return result
}

// returnText runs a call whose result is a string. It returns NULL on failure.
func returnText(s *C.qprep_solver, do func(*handle) (string, error)) *C.const_char {
	var result *C.const_char
	returnStatus(s, func(h *handle) error {
		text, err := do(h)
		if err != nil {
			return err
		}
		result = C.CString(text)
		h.keep(unsafe.Pointer(result))
		return nil
	})
	return result
}

// keep takes ownership of a C string or array that is about to be returned to the caller. It frees
// the string or array that the previous call returned.
func (h *handle) keep(memory unsafe.Pointer) {
	C.free(h.returned)
	h.returned = memory
}

// copyArray copies a C array into a Go slice. The slice is nil only if the array is NULL.
func copyArray[N ~int32](array *C.const_int32, n C.size_t) ([]N, error) {
	const longest = 1 << 31
	switch {
	case array == nil && n == 0:
		return nil, nil
	case array == nil || n > longest:
		return nil, errors.New("the array is NULL or too long")
	}
	return append([]N{}, unsafe.Slice((*N)(unsafe.Pointer(array)), n)...), nil
}

// eachLine splits a C array into lines that each end in 0. It calls `do` for each line, without the
// 0, and stops at the first error.
func eachLine[N ~int32](array *C.const_int32, n C.size_t, do func([]N) error) error {
	rest, err := copyArray[N](array, n)
	if err != nil {
		return err
	}
	for len(rest) > 0 {
		end := slices.Index(rest, 0)
		if end < 0 {
			return errors.New("the last clause or line lacks its closing 0")
		}
		if err := do(rest[:end]); err != nil {
			return err
		}
		rest = rest[end+1:]
	}
	return nil
}

// pathOf converts a file name from a C string to a Go string.
func pathOf(path *C.const_char) (string, error) {
	if path == nil {
		return "", errors.New("the path is NULL")
	}
	return C.GoString(path), nil
}
