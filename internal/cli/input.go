package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
)

// input is a formula in one of the two formats.
type input struct {
	clauses *qdimacs.Formula
	circuit *qcir.Circuit
}

func (s *session) readFormula(path string, options qdimacs.ReadOptions) (input, error) {
	options.Warn = func(w qdimacs.Warning) { s.log.Warnf("%s:%d: %s", inputName(path), w.Line, w.Message) }
	in, err := readFile(path, func(r io.Reader) (in input, err error) {
		text, isQCIR := qcir.Detect(r)
		if isQCIR {
			in.circuit, err = qcir.ReadOptions(options).Read(text)
		} else {
			in.clauses, err = options.Read(text)
		}
		return in, err
	})
	return in, withAdvice(err)
}

// withAdvice names the flag that overcomes an error.
func withAdvice(err error) error {
	switch {
	case errors.Is(err, qdimacs.ErrCutOff):
		return fmt.Errorf("%w (--force reads it anyway)", err)
	case errors.Is(err, qdimacs.ErrTooLarge):
		return fmt.Errorf("%w (--max-literals raises the limit)", err)
	}
	return err
}

// words returns about how many numbers the formula has as clauses.
func (in input) words() (words int) {
	if in.circuit == nil {
		return in.clauses.Matrix.Literals() + in.clauses.Matrix.Len()
	}
	for _, g := range in.circuit.Gates {
		words += 12 * len(g.Inputs) // encoding them takes time too
	}
	return words
}

func (in input) simplify(ctx context.Context, options preprocess.Options) (*preprocess.Result, error) {
	if in.circuit != nil {
		return preprocess.RunCircuit(ctx, in.circuit, options)
	}
	return preprocess.Run(ctx, in.clauses, options)
}

func (in input) solve(ctx context.Context, options solve.Options) (*solve.Result, error) {
	if in.circuit != nil {
		return solve.SolveCircuit(ctx, in.circuit, options)
	}
	return solve.Solve(ctx, in.clauses, options)
}
