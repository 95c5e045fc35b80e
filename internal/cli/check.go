package cli

import (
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
	"qprep/internal/word/smtlib"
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
	flags.StringVar(&c.result, "result", "",
		"check that the proof leads to the formula in `FILE`, which then has the input's truth value")
	flags.StringVar(&c.certificate, "certificate", "", "check the AIGER certificate in `FILE`")
	flags.Var(&c.timeout, "timeout", timeoutUsage)
	defineAssume(flags, &c.assume)
	c.read = defineReadFlags(flags)
	return func(s *invocation, operands []string) (Exit, error) {
		switch {
		case len(operands) != 1:
			return 0, usagef("check takes one formula")
		case (c.proof == "") == (c.certificate == ""):
			return 0, usagef("check takes either --qrat or --certificate")
		case c.result != "" && c.proof == "":
			return 0, usagef("--result goes with --qrat, not with --certificate")
		}
		return ExitOK, s.check(c, operands[0])
	}
}

// check verifies a proof or a certificate against the formula in the input file, and prints the
// verified verdict.
func (s *invocation) check(c *checkFlags, in string) error {
	s.script.form = smtlib.AsWritten
	checked := c.proof
	check := s.checkProof
	if c.certificate != "" {
		checked = c.certificate
		check = s.checkCertificate
	}
	s.endAt(time.Duration(c.timeout), func() (Exit, error) {
		return 0, fmt.Errorf("%s: the check ran out of time after %v, so nothing is verified; "+
			"raise --timeout", inputName(checked), &c.timeout)
	})
	truth, err := check(c, in)
	if err != nil {
		return err
	}
	if truth == qdimacs.Unknown {
		return s.printText("s VERIFIED equivalent\n")
	}
	return s.printText("s VERIFIED " + truth.String() + "\n")
}

// readAssuming reads the formula, and substitutes the literals of --assume into it. It returns the
// resulting formula and the assumed literals.
func (s *invocation) readAssuming(
	c *checkFlags, in string, digest hash.Hash,
) (*problem.Problem, []qdimacs.Lit, error) {
	p, err := s.readFormula(in, *c.read, digest)
	if err != nil {
		return nil, nil, err
	}
	assumed, err := s.literals(p, "assume", c.assume)
	if err != nil {
		return nil, nil, err
	}
	s.console.setStatus("checking")
	p, err = p.Assume(assumed)
	return p, assumed, err
}

// prenexing returns the options for converting a circuit to prenex form. They match the conversion
// that `qprep solve` uses for proofs and certificates, so that the checker sees the same formula.
func (s *invocation) prenexing(c *checkFlags) circuit.LoadOptions {
	return circuit.LoadOptions{Early: true, MaxLiterals: c.read.MaxLiterals, MaxBytes: s.systemMemory()}
}

func (s *invocation) checkCertificate(c *checkFlags, in string) (qdimacs.Truth, error) {
	digest := sha256.New()
	p, assumed, err := s.readAssuming(c, in, digest)
	if err != nil {
		return qdimacs.Unknown, err
	}
	truth, err := readFile(s, c.certificate, func(r io.Reader) (qdimacs.Truth, error) {
		functions, err := aiger.ReadOptions{Hints: true, MaxLiterals: c.read.MaxLiterals}.Read(r)
		if err != nil {
			return qdimacs.Unknown, err
		}
		shown, err := certcheck.Check(s.stopped, p, functions, s.prenexing(c))
		return shown, newStamp(digest, assumed).explain(err, functions.Comment)
	})
	return truth, s.withLimitAdvice(err)
}

// checkProof checks a QRAT proof, and returns the truth value that the proof establishes. It
// returns Unknown if the proof only shows that the formula of --result has the same truth value as
// the input.
func (s *invocation) checkProof(c *checkFlags, in string) (qdimacs.Truth, error) {
	p, _, err := s.readAssuming(c, in, nil)
	if err != nil {
		return qdimacs.Unknown, err
	}
	p, err = circuit.Encode(p, s.prenexing(c))
	if err != nil {
		return qdimacs.Unknown, s.withLimitAdvice(inFile(inputName(in), err))
	}
	var result *problem.Problem
	if c.result != "" {
		result, err = s.readFormula(c.result, *c.read, nil)
		if err != nil {
			return qdimacs.Unknown, err
		}
		if result.IsCircuit() {
			return qdimacs.Unknown, usagef("a QRAT proof ends with clauses, so --result must be QDIMACS")
		}
	}
	truth, err := readFile(s, c.proof, func(r io.Reader) (qdimacs.Truth, error) {
		return qratcheck.Options{MaxLiterals: c.read.MaxLiterals}.Check(p, r, result)
	})
	if errors.Is(err, qratcheck.ErrResult) {
		// The error concerns the formula given with --result, so the message names that file and
		// not the proof file.
		return truth, inFile(inputName(c.result), errors.Unwrap(err))
	}
	return truth, s.withLimitAdvice(err)
}

// withLimitAdvice appends a hint about --max-literals if the error says that a file is too large.
// It is meant for errors from reading proofs and certificates. withAdvice does not suit these
// files, because it may also suggest --force, which does not apply to them.
func (s *invocation) withLimitAdvice(err error) error {
	if errors.Is(err, qdimacs.ErrTooLarge) {
		return s.withAdvice(err)
	}
	return err
}
