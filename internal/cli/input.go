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
	options.Tolerate = s.manner.Tolerate
	in, err := readFile(path, func(r io.Reader) (in input, err error) {
		text, isQCIR := qcir.Detect(r)
		if isQCIR {
			in.circuit, err = qcir.ReadOptions(options).Read(text)
		} else {
			in.clauses, err = options.Read(text)
		}
		return in, err
	})
	if err == nil && in.circuit != nil && s.manner.Adapt != nil {
		s.manner.Adapt(in.circuit)
	}
	return in, s.withAdvice(err)
}

// withAdvice names the flag that overcomes an error, if the command line has it.
func (s *session) withAdvice(err error) error {
	for _, advice := range []struct {
		cause        error
		flag, effect string
	}{
		{qdimacs.ErrCutOff, "force", "reads it anyway"},
		{qcir.ErrRedefined, "force", "lets the last hold"},
		{qdimacs.ErrTooLarge, "max-literals", "raises the limit"},
	} {
		if errors.Is(err, advice.cause) && (s.manner.HasFlag == nil || s.manner.HasFlag(advice.flag)) {
			return fmt.Errorf("%w (--%s %s)", err, advice.flag, advice.effect)
		}
	}
	return err
}

// header returns the two counts that answers repeat.
func (in input) header() qdimacs.Answer {
	if in.circuit != nil {
		return qdimacs.Answer{Variables: in.circuit.MaxVar(), Clauses: len(in.circuit.Gates)}
	}
	return qdimacs.Answer{Variables: in.clauses.MaxVar(), Clauses: in.clauses.Matrix.Len()}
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
