package qdimacs

import (
	"errors"
	"fmt"
	"slices"
)

// Error is a fault in an input, with the line on which it was found.
type Error struct {
	// Line counts from 1.
	Line int
	// Err says what is wrong with the input.
	Err error
}

// Error returns the line and the cause.
func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// These errors are kinds of fault in an input. A caller can test for them with errors.Is.
var (
	// ErrCutOff is the cause when an input ends too early.
	ErrCutOff = errors.New("it looks cut off")
	// ErrShortCount is the cause when an input ends after a complete clause, but has fewer clauses
	// than its header states. It wraps ErrCutOff.
	ErrShortCount = fmt.Errorf("%w", ErrCutOff)
	// ErrTooLarge is the cause when an input exceeds ReadOptions.MaxLiterals.
	ErrTooLarge = errors.New("input is too large")
)

// DefaultMaxLiterals is the limit that applies when ReadOptions.MaxLiterals is zero.
const DefaultMaxLiterals = 500_000_000

// Warning describes something odd in an input file. The oddity did not keep the file from being
// read.
type Warning struct {
	// Line counts from 1.
	Line    int
	Message string
}

// ReadOptions holds the options for reading a formula. The package-level Read uses the zero value.
type ReadOptions struct {
	// Force accepts a file that looks cut off, with a warning.
	Force bool
	// Tolerate, if set, names a kind of fault, such as ErrShortCount, that gives only a warning, as
	// if Force were set. Use errors.Join to name several kinds.
	Tolerate error
	// MaxLiterals bounds the number of literals. It also bounds the number of clauses, and the
	// number of variables in the prefix. Zero means DefaultMaxLiterals.
	MaxLiterals int
	// Warn, if set, receives the warnings.
	Warn func(Warning)
}

// Accepts reports whether the options Force and Tolerate turn the given kind of error, such as
// ErrCutOff, into a warning.
func (o ReadOptions) Accepts(cause error) bool {
	tolerated := []error{o.Tolerate}
	if joined, isJoined := o.Tolerate.(interface{ Unwrap() []error }); isJoined {
		tolerated = joined.Unwrap()
	}
	return o.Force || slices.ContainsFunc(tolerated, func(t error) bool { return errors.Is(cause, t) })
}
