package cli

import (
	"errors"
	"fmt"
	"hash"
	"io"
	"slices"
	"strings"

	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"

	"github.com/spf13/pflag"
)

// readFormula reads a file, and copies its bytes to a hash unless that is nil.
func (s *session) readFormula(path string, options qdimacs.ReadOptions, digest hash.Hash) (*problem.Problem, error) {
	options.Warn = func(w qdimacs.Warning) { s.log.Warnf("%s:%d: %s", inputName(path), w.Line, w.Message) }
	options.Tolerate = s.manner.Tolerate
	if s.manner.HasFlag != nil {
		// The emulated tools read an undeclared QCIR name as a free variable.
		options.Tolerate = errors.Join(options.Tolerate, qcir.ErrUndeclared)
	}
	p, err := readFile(s, path, func(r io.Reader) (*problem.Problem, error) {
		if digest != nil {
			r = io.TeeReader(r, digest)
		}
		return problem.Read(r, options, s.manner.Adapt)
	})
	if err == nil && p.IsDQBF() && s.manner.HasFlag != nil && !s.manner.ReadsDQBF {
		err = fmt.Errorf("%s: this is DQDIMACS or DQCIR, which the tool does not read", inputName(path))
	}
	return p, s.withAdvice(err)
}

// withAdvice names the flag that overcomes an error, if the command line has it.
func (s *session) withAdvice(err error) error {
	for _, advice := range []struct {
		cause        error
		flag, effect string
	}{
		{qdimacs.ErrCutOff, "force", "reads it anyway"},
		{qcir.ErrRedefined, "force", "lets the last hold"},
		{qcir.ErrUndeclared, "force", "does too"},
		{qdimacs.ErrTooLarge, "max-literals", "raises the limit"},
	} {
		if errors.Is(err, advice.cause) && (s.manner.HasFlag == nil || s.manner.HasFlag(advice.flag)) {
			return fmt.Errorf("%w (--%s %s)", err, advice.flag, advice.effect)
		}
	}
	return err
}

// lists are the values of a flag that takes literals. Each is a list, or @ and the name of a file with one.
type lists []string

func defineAssume(flags *pflag.FlagSet, to *lists) {
	flags.StringArrayVar((*[]string)(to), "assume", nil, "play the literals in `LIST` first, by number or name; @FILE reads them from a file")
}

// files returns those that the lists are read from.
func (l lists) files() (paths []string) {
	for _, list := range l {
		if path, isFile := strings.CutPrefix(list, "@"); isFile {
			paths = append(paths, path)
		}
	}
	return paths
}

// listTexts returns a flag's lists, with the text of each file in its place.
func (s *session) listTexts(given lists) ([]string, error) {
	texts := slices.Clone(given)
	for i, list := range given {
		if path, isFile := strings.CutPrefix(list, "@"); isFile {
			text, err := readFile(s, path, func(r io.Reader) ([]byte, error) { return io.ReadAll(codec.Text(r)) })
			if err != nil {
				return nil, err
			}
			texts[i] = string(text)
		}
	}
	return texts, nil
}

// literals returns the literals of a flag's lists, which must not contradict each other, or nil if there are none.
func (s *session) literals(p *problem.Problem, flag string, given lists) (all []qdimacs.Lit, err error) {
	texts, err := s.listTexts(given)
	for i := 0; i < len(texts) && err == nil; i++ {
		var lits []qdimacs.Lit
		if lits, err = p.Literals(texts[i]); err != nil {
			return nil, usagef("--%s: %w", flag, err)
		}
		all = append(all, lits...)
	}
	if len(all) > 0 && flag != "project" {
		if _, err := p.ValuesOf(all); err != nil {
			return nil, usagef("--%s: %w", flag, err)
		}
	}
	return all, err
}
