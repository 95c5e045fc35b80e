package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/cli/limits"
	"qprep/internal/core/circuit"
	"qprep/internal/evidence/certificate"
	"qprep/internal/evidence/qratcheck"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

type checkFlags struct {
	proof, result, certificate string
	assume                     lists
	timeout                    seconds
	read                       *qdimacs.ReadOptions
}

func defineCheck(flags *pflag.FlagSet) action {
	c := &checkFlags{}
	flags.StringVar(&c.proof, "qrat", "", "check the QRAT proof in `FILE`")
	flags.StringVar(&c.result, "result", "", "also check that the formula in `FILE` has the input's truth value")
	flags.StringVar(&c.certificate, "certificate", "", "check the AIGER certificate in `FILE`")
	flags.Var(&c.timeout, "timeout", "wall-clock limit, in seconds or as a duration; 0 is none")
	defineAssume(flags, &c.assume)
	c.read = defineReadFlags(flags)
	return func(s *session, operands []string) (Exit, error) { return ExitOK, s.check(c, operands) }
}

func (s *session) check(c *checkFlags, operands []string) error {
	if len(operands) != 1 || (c.proof == "") == (c.certificate == "") || c.result != "" && c.proof == "" {
		return usagef("check takes one formula, and either --qrat, with or without --result, or --certificate")
	}
	s.endAt(time.Duration(c.timeout), func() (Exit, error) {
		return 0, fmt.Errorf("%s: the check ran out of time after %v, so nothing is verified", cmp.Or(c.proof, c.certificate), &c.timeout)
	})
	f, err := s.readFormula(operands[0], *c.read)
	if err != nil {
		return err
	}
	if err := f.refuseForDQBF("qrat", c.proof); err != nil {
		return err
	}
	assumed, err := f.literals("assume", c.assume)
	if err == nil {
		f.Formula, err = f.Assume(assumed)
	}
	if err != nil {
		return err
	}
	s.console.setStatus("checking")
	var prenex circuit.Numbered
	var source circuit.Source
	if f.Circuit != nil {
		prenex, source, err = circuit.Load(f.Circuit, circuit.LoadOptions{Early: true, MaxLiterals: c.read.MaxLiterals, MaxBytes: limits.Memory()})
		if err != nil {
			return s.blame(err, operands[0], nil)
		}
	}
	var truth qdimacs.Truth
	if c.proof != "" {
		if f.Circuit != nil {
			f.Clauses, _ = prenex.Clauses(circuit.Encoding{})
		}
		truth, err = s.checkProof(c, f.Clauses)
	} else {
		truth, err = readFile(c.certificate, func(r io.Reader) (qdimacs.Truth, error) {
			functions, err := aiger.Read(r)
			switch {
			case err != nil:
				return qdimacs.Unknown, err
			case f.DQBF != nil:
				return certificate.CheckDQBF(context.Background(), f.DQBF, functions)
			case f.Circuit != nil:
				return certificate.CheckCircuit(context.Background(), prenex, source, functions)
			}
			return certificate.Check(context.Background(), f.Clauses, functions)
		})
	}
	if err != nil {
		return err
	}
	verdict := truth.String()
	if truth == qdimacs.Unknown {
		verdict = "equivalent"
	}
	return s.print(func(w io.Writer) error {
		_, err := fmt.Fprintln(w, "s VERIFIED", verdict)
		return err
	})
}

func (s *session) checkProof(c *checkFlags, f *qdimacs.Formula) (qdimacs.Truth, error) {
	var result input
	if c.result != "" {
		var err error
		if result, err = s.readFormula(c.result, *c.read); err != nil {
			return qdimacs.Unknown, err
		}
	}
	if result.Circuit != nil || result.DQBF != nil {
		return qdimacs.Unknown, usagef("a QRAT proof ends with clauses, so --result must be QDIMACS")
	}
	truth, err := readFile(c.proof, func(r io.Reader) (qdimacs.Truth, error) { return qratcheck.Check(f, r, result.Clauses) })
	if errors.Is(err, qratcheck.ErrResult) {
		err = inFile(inputName(c.result), errors.Unwrap(err))
	}
	return truth, err
}
