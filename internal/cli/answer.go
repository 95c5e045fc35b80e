package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/base/process"
	"qprep/internal/split"
	"qprep/qdimacs"
)

// pollPeriod is how often `qprep answer`, which solves one part of a split formula, checks whether
// the answer for that part is still needed.
const pollPeriod = 500 * time.Millisecond

func defineAnswer(flags *pflag.FlagSet) action {
	var timeout seconds
	flags.Var(&timeout, "timeout", "the solver's "+timeoutUsage)
	return func(s *invocation, operands []string) (Exit, error) {
		dash := flags.ArgsLenAtDash()
		if dash < 0 || dash > 1 || len(operands) < 2 {
			return 0, usagef("answer takes a part, then --, and then the solver's command")
		}
		exit, err := s.answer(operands[0], operands[1:], time.Duration(timeout))
		return exit, withPath(err)
	}
}

// answer runs a solver on one part of a split formula, and stores what the solver printed. path is
// the part's file. If the part's answer is no longer needed, the solver is not run.
func (s *invocation) answer(path string, command []string, limit time.Duration) (Exit, error) {
	part, err := split.OpenPart(path)
	if err != nil {
		return 0, err
	}
	needed, known, err := part.Status()
	if err != nil || !needed {
		return exitFor(known), err
	}
	s.console.setStatus("%s on %s", command[0], path)
	ctx, cancel := s.withTimeout(limit, 0)
	defer cancel()
	stopWatching := watchPart(ctx, part, cancel)
	run, err := runSolver(ctx, command, path)
	stopWatching()
	switch {
	case err != nil:
		// The cause is formatted as text and not wrapped. Otherwise withPath would reword the error
		// as a failure of the solver's executable file.
		return 0, fmt.Errorf("%s: the solver did not start: %s", path, err.Error())
	case s.stopped.Err() != nil:
		return 0, fmt.Errorf("%s: a signal stopped the solver", path)
	case run.cutShort:
		return ExitOK, nil
	}
	truth, err := run.verdict()
	switch {
	case err != nil:
		return 0, fmt.Errorf("%s: %s %s: %s", path, command[0], err.Error(), run.lastWords())
	case truth == qdimacs.Unknown:
		return ExitOK, nil
	case truth == -known:
		return 0, fmt.Errorf("%s: %s says %v, but the stored answer says %v; delete %s%s if that is wrong",
			path, command[0], truth, known, path, split.AnswerSuffix)
	}
	return exitFor(truth), part.Store(run.stdout.Bytes())
}

// watchPart polls a part of a split formula in the background, and calls cancel once the part's
// answer is no longer needed. The caller must not use part until it has called stop, which ends the
// polling.
func watchPart(ctx context.Context, part split.Part, cancel func()) (stop func()) {
	ctx, end := context.WithCancel(ctx)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		for {
			select {
			case <-ctx.Done():
				return
			case <-time.After(pollPeriod):
			}
			// An error here means that the stored answer of another subformula is faulty. The error
			// is ignored, because `qprep join` reports it.
			if needed, _, err := part.Status(); err == nil && !needed {
				cancel()
			}
		}
	}()
	return func() {
		end()
		<-ended
	}
}

// solverRun holds the output and the exit status of an external solver's process that has ended.
type solverRun struct {
	stdout, stderr bytes.Buffer
	state          *os.ProcessState
	// cutShort is true if the end of the context killed the solver or kept it from starting.
	cutShort bool
}

// runSolver runs an external solver's command, with path appended as the last argument. It returns
// an error only if the solver could not be started.
func runSolver(ctx context.Context, command []string, path string) (*solverRun, error) {
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	run := &solverRun{}
	solver := exec.CommandContext(ctx, command[0], slices.Concat(command[1:], []string{path})...)
	solver.Stdout = &run.stdout
	solver.Stderr = &run.stderr
	solver.WaitDelay = time.Second
	solver.Cancel = func() error {
		process.Kill(solver.Process)
		return nil
	}
	process.Isolate(solver)
	err := solver.Run()
	if solver.ProcessState == nil && ctx.Err() == nil {
		return nil, err
	}
	if solver.Process != nil {
		process.Kill(solver.Process) // its children may still run
	}
	run.state = solver.ProcessState
	run.cutShort = ctx.Err() != nil && run.state.ExitCode() < 0
	return run, nil
}

func (r *solverRun) lastWords() string {
	if r.stderr.Len() > 0 {
		return process.LastWords(r.stderr.String())
	}
	return process.LastWords(r.stdout.String())
}

// verdict returns the solver's verdict. A verdict of unknown without an error means that the solver
// itself printed unknown. If the solver gave its verdict only by its exit code, an answer line is
// appended to r.stdout.
func (r *solverRun) verdict() (qdimacs.Truth, error) {
	var byExit qdimacs.Truth
	switch Exit(r.state.ExitCode()) {
	case ExitOK:
	case ExitTrue:
		byExit = qdimacs.True
	case ExitFalse:
		byExit = qdimacs.False
	default:
		return qdimacs.Unknown, fmt.Errorf("failed (%v)", r.state)
	}
	// The solver exited normally, so its last output line is complete even if it lacks a newline. A
	// newline is appended so that the parser does not treat the line as cut off.
	r.stdout.WriteString("\n")
	printed, err := qdimacs.ReadAnswer(bytes.NewReader(r.stdout.Bytes()))
	switch {
	case errors.Is(err, qdimacs.ErrNoVerdict) && byExit != qdimacs.Unknown:
		return byExit, qdimacs.WriteAnswer(&r.stdout, qdimacs.Answer{Truth: byExit})
	case err != nil:
		return qdimacs.Unknown, fmt.Errorf("gave no usable answer (%w)", err)
	case byExit != qdimacs.Unknown && byExit != printed.Truth:
		return qdimacs.Unknown, fmt.Errorf("printed %v, but its exit code says %v", printed.Truth, byExit)
	}
	return printed.Truth, nil
}
