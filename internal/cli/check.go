package cli

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/check/certcheck"
	"qprep/internal/check/qratcheck"
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/internal/problem"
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
	flags.StringVar(&c.proof, "qrat", "", "check the QRAT or DQRAT proof in `FILE`")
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
	var digest hash.Hash
	if c.certificate != "" {
		digest = sha256.New()
	}
	p, err := s.readFormula(operands[0], *c.read, digest)
	if err != nil {
		return err
	}
	assumed, err := s.literals(p, "assume", c.assume)
	if err == nil {
		p, err = p.Assume(assumed)
	}
	if err != nil {
		return err
	}
	s.console.setStatus("checking")
	prenexing := circuit.LoadOptions{Early: true, MaxLiterals: c.read.MaxLiterals, MaxBytes: s.systemMemory()}
	var truth qdimacs.Truth
	if c.proof != "" {
		truth, err = s.checkProof(c, operands[0], p, prenexing)
	} else {
		truth, err = readFile(s, c.certificate, func(r io.Reader) (qdimacs.Truth, error) {
			functions, err := aiger.ReadOptions{Hints: true, MaxLiterals: c.read.MaxLiterals}.Read(r)
			if err != nil {
				return qdimacs.Unknown, err
			}
			shown, err := certcheck.Check(context.Background(), p, functions, prenexing)
			return shown, newStamp(digest, assumed).explain(err, functions.Comment)
		})
	}
	if err != nil {
		return s.withAdvice(err)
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

func (s *session) checkProof(c *checkFlags, in string, p *problem.Problem, prenexing circuit.LoadOptions) (qdimacs.Truth, error) {
	p, err := circuit.Encode(p, prenexing)
	if err != nil {
		return qdimacs.Unknown, inFile(inputName(in), err)
	}
	var result *problem.Problem
	if c.result != "" {
		if result, err = s.readFormula(c.result, *c.read, nil); err != nil {
			return qdimacs.Unknown, err
		}
		if result.IsCircuit() {
			return qdimacs.Unknown, usagef("a QRAT proof ends with clauses, so --result must be QDIMACS")
		}
	}
	truth, err := readFile(s, c.proof, func(r io.Reader) (qdimacs.Truth, error) { return qratcheck.Options{MaxLiterals: c.read.MaxLiterals}.Check(p, r, result) })
	if errors.Is(err, qratcheck.ErrResult) {
		err = inFile(inputName(c.result), errors.Unwrap(err))
	}
	return truth, err
}
