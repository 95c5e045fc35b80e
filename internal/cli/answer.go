package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"qprep/internal/base/process"
	"qprep/internal/split"
	"qprep/qdimacs"
)

// pollPeriod is how often a worker looks whether its part still matters.
const pollPeriod = 500 * time.Millisecond

func defineAnswer(flags *pflag.FlagSet) action {
	var timeout seconds
	flags.Var(&timeout, "timeout", "wall-clock limit of the solver, in seconds or as a duration; 0 is none")
	return func(s *session, operands []string) (Exit, error) {
		if flags.ArgsLenAtDash() > 1 || flags.ArgsLenAtDash() < 0 || len(operands) < 2 {
			return 0, usagef("answer takes a part, then --, and then the solver's command")
		}
		exit, err := s.answer(operands[0], operands[1:], time.Duration(timeout))
		return exit, withPath(err)
	}
}

func (s *session) answer(path string, command []string, limit time.Duration) (Exit, error) {
	part, err := split.OpenPart(path)
	if err != nil {
		return 0, err
	}
	if matters, truth, err := part.Status(); !matters || err != nil {
		return exitFor(truth), err
	}
	s.console.setStatus("%s on %s", command[0], path)
	ctx, cancel := s.withTimeout(limit, 0)
	defer cancel()
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	var output, remarks bytes.Buffer
	solver := exec.CommandContext(ctx, command[0], append(command[1:], path)...)
	solver.Stdout = &output
	solver.Stderr = &remarks
	solver.WaitDelay = time.Second
	solver.Cancel = func() error { process.Kill(solver.Process); return nil }
	process.Isolate(solver)
	if err := solver.Start(); err != nil && ctx.Err() == nil {
		return 0, fmt.Errorf("%s: the solver did not start: %s", path, err.Error())
	} else if err == nil {
		go cancelOnceSettled(ctx, part, cancel)
		_ = solver.Wait() // ProcessState has what matters
		process.Kill(solver.Process)
	}
	switch {
	case s.stopped.Err() != nil:
		return 0, fmt.Errorf("%s: a signal stopped the solver", path)
	case ctx.Err() != nil && solver.ProcessState.ExitCode() < 0:
		return ExitOK, nil
	}
	truth, err := verdictOf(solver.ProcessState, &output)
	if err != nil {
		return 0, fmt.Errorf("%s: %s %s: %s", path, command[0], err.Error(), process.LastWords(cmp.Or(remarks.String(), output.String())))
	}
	if truth == qdimacs.Unknown {
		return ExitOK, nil
	}
	return exitFor(truth), part.Store(output.Bytes())
}

func cancelOnceSettled(ctx context.Context, part split.Part, cancel func()) {
	for range time.Tick(pollPeriod) {
		// A faulty answer of another part is for join to report.
		if matters, _, err := part.Status(); !matters && err == nil || ctx.Err() != nil {
			cancel()
			return
		}
	}
}

// verdictOf returns the verdict of a solver that has ended properly. If only its exit code has one, it adds that to
// the output. The verdict is unknown only if the solver says so.
func verdictOf(state *os.ProcessState, output *bytes.Buffer) (qdimacs.Truth, error) {
	coded, proper := map[Exit]qdimacs.Truth{ExitOK: qdimacs.Unknown, ExitTrue: qdimacs.True, ExitFalse: qdimacs.False}[Exit(state.ExitCode())]
	printed, err := qdimacs.ReadAnswer(bytes.NewReader(output.Bytes()))
	switch {
	case !proper:
		return qdimacs.Unknown, fmt.Errorf("failed (%v)", state)
	case errors.Is(err, qdimacs.ErrNoVerdict) && coded != qdimacs.Unknown:
		output.WriteString("\n")
		return coded, qdimacs.WriteAnswer(output, qdimacs.Answer{Truth: coded})
	case err != nil:
		return qdimacs.Unknown, fmt.Errorf("gave no usable answer (%w)", err)
	case coded != qdimacs.Unknown && coded != printed.Truth:
		return qdimacs.Unknown, fmt.Errorf("printed %v, but its exit code says %v", printed.Truth, coded)
	}
	return printed.Truth, nil
}
