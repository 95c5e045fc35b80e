package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"qprep/internal/core/plain"
	"qprep/internal/fileio/codec"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"

	"github.com/spf13/pflag"
)

// input is a formula that was read.
type input struct{ plain.Formula }

func (s *session) readFormula(path string, options qdimacs.ReadOptions) (input, error) {
	options.Warn = func(w qdimacs.Warning) { s.log.Warnf("%s:%d: %s", inputName(path), w.Line, w.Message) }
	options.Tolerate = s.manner.Tolerate
	in, err := readFile(path, func(r io.Reader) (in input, err error) {
		in.Formula, err = plain.Read(r, options)
		return in, err
	})
	if err == nil && in.DQBF != nil && s.manner.HasFlag != nil && !s.manner.ReadsDQBF {
		err = fmt.Errorf("%s: this is DQDIMACS, which the tool does not read", inputName(path))
	}
	if err == nil && in.Circuit != nil && s.manner.Adapt != nil {
		s.manner.Adapt(in.Circuit)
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

// words returns about how many numbers the formula has as clauses.
func (in input) words() (words int) {
	if in.Circuit == nil {
		return in.Clauses.Matrix.Literals() + in.Clauses.Matrix.Len()
	}
	for _, g := range in.Circuit.Gates {
		words += 12 * len(g.Inputs) // encoding them takes time too
	}
	return words
}

func (in input) simplify(ctx context.Context, options preprocess.Options) (*preprocess.Result, error) {
	if in.Circuit != nil {
		return preprocess.RunCircuit(ctx, in.Circuit, options)
	}
	if in.DQBF != nil {
		return preprocess.RunDQBF(ctx, in.DQBF, options)
	}
	return preprocess.Run(ctx, in.Clauses, options)
}

func (in input) solve(ctx context.Context, options solve.Options) (*solve.Result, error) {
	if in.Circuit != nil {
		return solve.SolveCircuit(ctx, in.Circuit, options)
	}
	if in.DQBF != nil {
		return solve.SolveDQBF(ctx, in.DQBF, options)
	}
	return solve.Solve(ctx, in.Clauses, options)
}

// lists are the values of a flag that takes literals. Each is a list, or @ and the name of a file with one.
type lists []string

func defineAssume(flags *pflag.FlagSet, to *lists) {
	flags.StringArrayVar((*[]string)(to), "assume", nil, "play the literals in `LIST` first, by number or name; @FILE reads them from a file")
}

// literals returns the literals of a flag's lists, or nil if it was not given.
func (in input) literals(flag string, given lists) (all []qdimacs.Lit, err error) {
	for _, list := range given {
		if path, isFile := strings.CutPrefix(list, "@"); isFile {
			text, err := readFile(path, func(r io.Reader) ([]byte, error) { return io.ReadAll(codec.Text(r)) })
			if err != nil {
				return nil, err
			}
			list = string(text)
		}
		lits, err := in.Literals(list)
		if err != nil {
			return nil, usagef("--%s: %w", flag, err)
		}
		all = append(all, lits...)
	}
	if _, err := in.ValuesOf(all, func(qdimacs.Var) bool { return true }); err != nil && flag == "assume" {
		return nil, usageError{err}
	}
	return all, nil
}

// refuseForDQBF returns a usage error if the input is a DQBF and the flag has a value.
func (in input) refuseForDQBF(flag, value string) error {
	if in.DQBF != nil && value != "" {
		return usagef("--%s has no meaning for DQBF", flag)
	}
	return nil
}

func (in input) solver(options solve.Options) (*solve.Solver, error) {
	switch {
	case in.Circuit != nil:
		return solve.NewCircuitSolver(in.Circuit, options)
	case in.DQBF != nil:
		return solve.NewDQBFSolver(in.DQBF, options)
	}
	return solve.NewSolver(in.Clauses, options)
}

func (in input) core(ctx context.Context, options solve.Options) (*solve.Core, error) {
	switch {
	case in.Circuit != nil:
		return solve.FindCircuitCore(ctx, in.Circuit, options)
	case in.DQBF != nil:
		return solve.FindDQBFCore(ctx, in.DQBF, options)
	}
	return solve.FindCore(ctx, in.Clauses, options)
}
