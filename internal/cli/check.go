package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"qprep/internal/evidence/aiger"
	"qprep/internal/evidence/certificate"
	"qprep/internal/evidence/qratcheck"
	"qprep/qdimacs"
)

type checkFlags struct {
	proof, result, certificate string
	read                       *qdimacs.ReadOptions
}

func defineCheck(flags *pflag.FlagSet) action {
	c := &checkFlags{}
	flags.StringVar(&c.proof, "qrat", "", "check the QRAT proof in `FILE`")
	flags.StringVar(&c.result, "result", "", "also check that the formula in `FILE` has the input's truth value")
	flags.StringVar(&c.certificate, "certificate", "", "check the AIGER certificate in `FILE`")
	c.read = defineReadFlags(flags)
	return func(s *session, operands []string) (Exit, error) { return ExitOK, s.check(c, operands) }
}

func (s *session) check(c *checkFlags, operands []string) error {
	if len(operands) != 1 || (c.proof == "") == (c.certificate == "") || c.result != "" && c.proof == "" {
		return usagef("check takes one formula, and either --qrat, with or without --result, or --certificate")
	}
	f, err := s.readFormula(operands[0], *c.read)
	if err != nil {
		return err
	}
	s.console.setStatus("checking")
	var truth qdimacs.Truth
	if c.proof != "" {
		truth, err = s.checkProof(c, f)
	} else {
		truth, err = checkCertificate(c.certificate, f)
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
	var result *qdimacs.Formula
	if c.result != "" {
		var err error
		if result, err = s.readFormula(c.result, *c.read); err != nil {
			return qdimacs.Unknown, err
		}
	}
	truth, err := readFile(c.proof, func(r io.Reader) (qdimacs.Truth, error) { return qratcheck.Check(f, r, result) })
	if errors.Is(err, qratcheck.ErrResult) {
		err = inFile(inputName(c.result), errors.Unwrap(err))
	}
	return truth, err
}

func checkCertificate(path string, f *qdimacs.Formula) (qdimacs.Truth, error) {
	return readFile(path, func(r io.Reader) (qdimacs.Truth, error) {
		circuit, err := aiger.Read(r)
		if err != nil {
			return qdimacs.Unknown, err
		}
		return certificate.Check(context.Background(), f, circuit)
	})
}
