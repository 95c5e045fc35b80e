package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"qprep/qdimacs"
)

// standardStream is the file name for standard input or output.
const standardStream = "-"

// inputName returns the name of an input file as it is shown in messages.
func inputName(path string) string {
	if path == standardStream {
		return "<stdin>"
	}
	return path
}

// outputName returns the name of an output file as it is shown in messages.
func outputName(path string) string {
	if path == standardStream {
		return "<stdout>"
	}
	return path
}

// namedError is an error that already names its file.
type namedError struct{ error }

func (e namedError) Unwrap() error { return e.error }

// inFile prefixes an error with a file name. The message becomes "FILE:LINE: cause", or "FILE:
// cause" if the error has no line number.
func inFile(name string, err error) error {
	if err == nil {
		return nil
	}
	if named, ok := errors.AsType[namedError](err); ok {
		return named.error
	}
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: %w", name, system.Err)
	}
	if system, ok := errors.AsType[*os.LinkError](err); ok {
		return fmt.Errorf("%s: %w", name, system.Err)
	}
	if located, ok := errors.AsType[*qdimacs.Error](err); ok {
		return fmt.Errorf("%s:%d: %w", name, located.Line, located.Err)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// withPath rewrites the error of a failed file operation as "FILE: cause". It returns other errors
// unchanged.
func withPath(err error) error {
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		return inFile(system.Path, err)
	}
	return err
}

// readFile opens a file, or standard input for the path "-", and calls `read` on it. Any error is
// prefixed with the file's name.
func readFile[T any](s *invocation, path string, read func(io.Reader) (T, error)) (T, error) {
	in := s.streams.In
	if path != standardStream {
		file, err := openStoppably(s, path, os.Open)
		if err != nil {
			var nothing T
			return nothing, inFile(path, err)
		}
		defer file.Close() //nolint:errcheck // the file is only read
		in = file
	}
	value, err := read(in)
	return value, inFile(inputName(path), err)
}

// openStoppably calls `open` on the path. Opening a named pipe blocks until another process opens
// the other end. If a signal arrives during that wait, openStoppably returns an error at once.
func openStoppably[T any](s *invocation, path string, open func(string) (T, error)) (T, error) {
	if info, err := os.Stat(path); err != nil || info.Mode()&fs.ModeNamedPipe == 0 {
		return open(path)
	}
	return unlessStopped(s.stopped, func() (T, error) { return open(path) })
}

// inputOperand returns the input path that is given as operand i. If that operand is missing, it
// returns "-" for standard input, or an error if standard input is a terminal.
func (s *invocation) inputOperand(operands []string, i int) (string, error) {
	if i < len(operands) {
		return operands[i], nil
	}
	if isTerminal(s.streams.In) {
		return "", errNoInput
	}
	return standardStream, nil
}
