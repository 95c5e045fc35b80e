package cli

import (
	"errors"
	"fmt"
	"hash"
	"io"
	"strings"

	"github.com/sirupsen/logrus"

	"qprep/internal/problem"
	"qprep/internal/word/smtlib"
	"qprep/qcir"
	"qprep/qdimacs"
)

// readFormula reads a formula in any format. If `digest` is not nil, it receives the file's bytes.
// The returned problem is nil if the input is an SMT-LIB script that the command has already
// executed while reading.
func (s *invocation) readFormula(
	path string, options qdimacs.ReadOptions, digest hash.Hash,
) (*problem.Problem, error) {
	warnings := &readWarnings{invocation: s, name: inputName(path)}
	defer warnings.logOmitted()
	options.Warn = warnings.log
	if s.emulates() {
		// The emulated tools read an undeclared QCIR name as a free variable.
		options.Tolerate = errors.Join(s.manner.Tolerate, qcir.ErrUndeclared)
	}
	flagLimit := options.MaxLiterals
	p, err := readFile(s, path, func(r io.Reader) (*problem.Problem, error) {
		if digest != nil {
			r = io.TeeReader(r, digest)
		}
		text, isScript := smtlib.Detect(r)
		if s.inputMemory > 0 {
			hasGates := isScript
			if !isScript {
				text, hasGates = qcir.Detect(text)
			}
			options.MaxLiterals = min(flagLimit, literalsWithin(s.inputMemory, hasGates))
		}
		if !isScript {
			return problem.ReadBits(text, options, s.manner.Adapt)
		}
		p, err := s.readScript(text, options)
		if err == nil && digest != nil {
			// The SMT-LIB parser stops at the command (exit). The rest of the file is read here, so
			// that `digest` hashes the whole file.
			_, err = io.Copy(io.Discard, r)
		}
		return p, err
	})
	switch {
	case errors.Is(err, qdimacs.ErrTooLarge) && options.MaxLiterals < flagLimit:
		return nil, fmt.Errorf("%w, which is all that fits in --memory; "+
			"raise --memory, or set --max-literals", err)
	case err != nil:
		return nil, s.withAdvice(err)
	case p == nil:
		return nil, nil
	case p.IsDQBF() && s.emulates() && !s.manner.ReadsDQBF:
		return nil, fmt.Errorf("%s: this is DQDIMACS or DQCIR, which the emulated tool does not read; "+
			"qprep's own commands do", inputName(path))
	}
	if err := s.checkCoreName(p); err != nil {
		return nil, err
	}
	s.showInput(p)
	return p, nil
}

// showInput gives the input's size to the status line and to the log.
func (s *invocation) showInput(p *problem.Problem) {
	s.console.setSize(p)
	if p.IsCircuit() && s.log.IsLevelEnabled(logrus.InfoLevel) {
		s.log.Infof("input:  a circuit of %s; the sizes below are those of its clauses", describeInput(p))
	}
}

// literalsWithin returns the largest number of literals that an input may have, given a memory
// limit in bytes. The bound covers only the memory for reading the input. Simplifying the input
// needs several times more.
func literalsWithin(memory int64, isCircuit bool) int {
	const (
		bytesInClauses = 10
		bytesInCircuit = 80
		// leastMemory is roughly the memory in bytes that the process needs even for a tiny input.
		// A smaller memory limit is treated as leastMemory.
		leastMemory = 32 << 20
	)
	memory = max(memory, leastMemory)
	if isCircuit {
		return int(min(memory/bytesInCircuit, qdimacs.DefaultMaxLiterals))
	}
	return int(min(memory/bytesInClauses, qdimacs.DefaultMaxLiterals))
}

// remedies lists errors that the user can avoid with a flag, each with the advice to print.
var remedies = []struct {
	cause        error
	flag, effect string
}{
	{qdimacs.ErrCutOff, "force", "reads it anyway"},
	{qcir.ErrRedefined, "force", "keeps the last definition"},
	{qcir.ErrUndeclared, "force", "does too"},
	{qdimacs.ErrTooLarge, "max-literals", "raises the limit"},
}

// withAdvice appends a hint to an error, if a command-line flag would avoid the error. The hint
// names that flag. The hint is omitted if qprep is emulating a tool that lacks the flag.
func (s *invocation) withAdvice(err error) error {
	for _, remedy := range remedies {
		if errors.Is(err, remedy.cause) && (!s.emulates() || s.manner.HasFlag(remedy.flag)) {
			return fmt.Errorf("%w (--%s %s)", err, remedy.flag, remedy.effect)
		}
	}
	return err
}

// emulates reports whether qprep is emulating another tool's command line, as in `qprep as
// bloqqer`.
func (s *invocation) emulates() bool { return s.manner.HasFlag != nil }

// warningsOfAKind is how many warnings of one kind are logged for one file. More could fill the pipe
// of a caller that does not read standard error, and so block the run.
const warningsOfAKind = 5

// readWarnings logs a reader's warnings about one file.
type readWarnings struct {
	invocation *invocation
	name       string
	// counts has the number of warnings by kind. A warning's kind is its subject, which is its first
	// word, such as "gate" or "variable".
	counts  map[string]int
	omitted int
}

func (r *readWarnings) log(w qdimacs.Warning) {
	if r.counts == nil {
		r.counts = map[string]int{}
	}
	kind, _, _ := strings.Cut(w.Message, " ")
	r.counts[kind]++
	if r.counts[kind] > warningsOfAKind {
		r.omitted++
		return
	}
	r.invocation.log.Warnf("%s:%d: %s", r.name, w.Line, w.Message)
}

func (r *readWarnings) logOmitted() {
	if r.omitted > 0 {
		r.invocation.log.Warnf("%s: %d more warnings like these are not shown", r.name, r.omitted)
	}
}
