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

// answer runs an external solver on the file at `path`, which holds one subformula of a split
// formula. It stores the solver's output beside that file. The solver is not run if the
// subformula's answer is no longer needed.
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
		// The error is formatted with %s and not wrapped with %w. If it were wrapped, withPath
		// could later find the file error inside it, and would replace this whole message by
		// "EXECUTABLE: cause".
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

// watchPart polls in the background whether the subformula `part` still needs an answer, and calls
// `cancel` once it does not. The returned function `stop` ends the polling. The caller must not use
// `part` until it has called `stop`.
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
			// Status fails if a stored answer file is faulty. That error is ignored here, so the
			// solver keeps running. `qprep join` reports the faulty file later.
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
	// cutShort is true if the solver was killed, or was never started, because its context was
	// cancelled.
	cutShort bool
}

// runSolver runs an external solver's command, with `path` appended as the last argument. It
// returns an error only if the solver could not be started.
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

// verdict returns the truth value that the solver reported. If it returns Unknown and no error, the
// solver explicitly answered "unknown". If the solver reported a truth value only by its exit code,
// verdict appends a matching answer line to r.stdout.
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
