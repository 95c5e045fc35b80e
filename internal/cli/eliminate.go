package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/query"
)

// eliminateFlags are the flags of `qprep eliminate`.
type eliminateFlags struct {
	*runFlags
	project lists
	format  *enumValue
}

// sharedWithEliminate lists the flags of the main command that the command `qprep eliminate` also
// accepts.
const sharedWithEliminate = "timeout memory threads effort only skip assume force max-literals output"

func defineEliminate(flags *pflag.FlagSet) action {
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	e := &eliminateFlags{runFlags: defineRunFlags(all)}
	for name := range strings.FieldsSeq(sharedWithEliminate) {
		flags.AddFlag(all.Lookup(name))
	}
	flags.StringArrayVar((*[]string)(&e.project), "project", nil,
		"keep only the variables in `LIST`, and eliminate the rest of the outermost block too; "+
			"the default is a QCIR file's free variables, or else the whole block")
	e.format = defineChoice(flags, "to",
		"the output's format, if the file's name does not say it", "qcir", "aag", "aig", "smt2")
	return func(s *invocation, operands []string) (Exit, error) {
		out, err := s.outputOperand(e.runFlags, operands)
		if err != nil {
			return 0, err
		}
		format, err := e.outputFormat(out, flags.Changed("to"))
		if err != nil {
			return 0, err
		}
		in, err := s.inputOperand(operands, 0)
		if err != nil {
			return 0, err
		}
		return ExitOK, s.eliminate(e, in, out, format)
	}
}

// outputFormat returns the format that --to and the output's name ask for. The two must agree.
func (e *eliminateFlags) outputFormat(out string, hasTo bool) (problem.Format, error) {
	if !hasTo {
		const source = "a circuit without quantifiers"
		return problem.FormatOf(out), checkOutputName(out, source, query.EliminationFormats())
	}
	format := problem.FormatOf("out." + e.format.value)
	return format, checkOutputName(out, "--to="+e.format.value, []problem.Format{format})
}

// eliminate reads a formula, and writes it without its quantifiers.
func (s *invocation) eliminate(e *eliminateFlags, in, out string, format problem.Format) error {
	options, err := e.options(s)
	if err != nil {
		return err
	}
	// Elimination uses one thread to stay deterministic. On several threads, the order in which
	// winning moves are listed depends on timing, and the resulting circuit depends on that order.
	options.Threads = 1
	s.endIfTooShort(in, e.timeout)
	created, err := s.createAll(slices.Concat(e.inputs(in), e.project.files()), out, out)
	if err != nil {
		return err
	}
	p, err := s.readFormula(in, *e.read, nil)
	if err != nil {
		return err
	}
	assumptions, err := s.literals(p, "assume", e.assume)
	if err != nil {
		return err
	}
	projection, err := s.projection(p, e.project)
	if err != nil {
		return err
	}
	solver, err := query.NewSolver(p, options)
	if err != nil {
		return s.blame(err, in, nil)
	}
	defer solver.Close()

	ctx, cancel := s.withTimeout(time.Duration(e.timeout), 0)
	defer cancel()
	result, err := solver.Eliminate(ctx, assumptions, projection)
	if _, isInvalid := errors.AsType[query.InvalidError](err); isInvalid {
		return usageError{err}
	}
	if err == nil && result == nil {
		err = unfinishedElimination(ctx)
	}
	if err != nil {
		return s.blame(err, in, nil)
	}
	s.console.close()
	s.logElimination(result)
	if created[0].inPlace() {
		s.deadline.lift()
	}
	return created[0].fill(func(w io.Writer) error { return result.Write(w, format) })
}

// unfinishedElimination returns the error for an elimination that a limit or a signal has ended.
func unfinishedElimination(ctx context.Context) error {
	const consequence = "before the quantifiers were eliminated, so nothing is written"
	switch driver.WhyUndecided(ctx) {
	case schedule.StopMemory:
		return fmt.Errorf("the memory ran out %s; raise --memory", consequence)
	case schedule.StopTimeout:
		return fmt.Errorf("the time ran out %s; raise --timeout", consequence)
	default:
		return fmt.Errorf("the run was stopped %s", consequence)
	}
}

func (s *invocation) logElimination(result *query.Elimination) {
	method := "cofactoring"
	if result.Listed {
		method = "listing the winning moves"
	}
	s.log.Infof("output: %s over %s, found by %s",
		counted(len(result.Gates), "gate"), counted(len(result.Prefix[0].Vars), "variable"), method)
}
