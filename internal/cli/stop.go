package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"

	"qprep/internal/cli/limits"
)

// signalExit is the base of the exit code when a second SIGINT or SIGTERM aborts the process. The
// exit code is signalExit plus the signal's number.
const signalExit = 128

// repeatWindow is the time after a signal during which a further signal is treated as a duplicate
// and ignored. Duplicates occur because timeout(1) signals both its child and the child's process
// group.
const repeatWindow = 20 * time.Millisecond

// guarded sets up the process's signal handling and memory monitoring, and then calls `work`. If
// the command is stoppable, a signal asks it to stop early. Reaching a memory limit of the system
// gives an error message instead of a crash.
func (s *invocation) guarded(c command, work func() (Exit, error)) (Exit, error) {
	// SIGPIPE is ignored, so that a write to a closed pipe returns an error and does not kill the
	// process.
	signal.Ignore(syscall.SIGPIPE)
	if c.stoppable {
		s.stopped = s.untilSignal()
	}
	if c.runsPrograms {
		shieldChildren()
		return work()
	}
	if s.supervises {
		s.console.close()
		exit, err := limits.Supervise(s.stopped)
		return Exit(exit), err
	}
	limits.WatchCgroup(func() {
		s.console.close()
		s.printError(limits.ErrExceeded)
		s.quit(ExitError)
	})
	return work()
}

// systemMemory returns the bytes that ulimit and the cgroup leave to the process, or 0 for no limit.
func (s *invocation) systemMemory() int64 {
	if !s.ownsProcess {
		return 0
	}
	return limits.Memory()
}

// untilSignal returns a context that is cancelled by the first SIGINT, SIGTERM or SIGXCPU. A second
// SIGINT or SIGTERM exits the process at once.
func (s *invocation) untilSignal() context.Context {
	ctx, cancel := context.WithCancel(s.stopped)
	cpuLimit := make(chan os.Signal, 1)
	notifyCPULimit(cpuLimit)
	go func() {
		<-cpuLimit
		cancel()
	}()
	requests := make(chan os.Signal, 2)
	signal.Notify(requests, syscall.SIGTERM)
	// A shell starts a background job with SIGINT ignored, so that Ctrl-C does not end that job. To
	// preserve this, SIGINT is handled only if it is not already ignored.
	if !signal.Ignored(os.Interrupt) {
		signal.Notify(requests, os.Interrupt)
	}
	// If this process is the child of a supervising qprep process, it does not act on SIGINT and
	// SIGTERM. The parent handles these signals, and sends SIGXCPU to stop the child.
	if !limits.Supervised() {
		go s.stopThenQuit(requests, cancel)
	}
	return ctx
}

// stopThenQuit waits for signals on `requests`. At the first signal it calls `stop`. At the second
// signal it exits the process.
func (s *invocation) stopThenQuit(requests <-chan os.Signal, stop func()) {
	<-requests
	stop()
	first := time.Now()
	second := <-requests
	for time.Since(first) < repeatWindow {
		second = <-requests
	}
	number, _ := second.(syscall.Signal)
	s.quit(signalExit + Exit(number))
}

// quit deletes the unfinished output files and exits the process. It may be called from any
// goroutine.
func (s *invocation) quit(exit Exit) {
	s.console.close()
	s.discardOutputs()
	os.Exit(int(exit))
}

// shieldChildren makes SIGPIPE and SIGINT harmless to this process, while its child processes still
// react to these signals normally. To achieve this, it catches the signals and drops them.
// signal.Ignore would not do, because child processes would inherit that setting.
func shieldChildren() {
	dropped := make(chan os.Signal, 1)
	signal.Notify(dropped, syscall.SIGPIPE, os.Interrupt)
}

var errStopped = errors.New("the run was stopped while it waited for this file")

// unlessStopped calls `do` in a new goroutine, and returns the result of that call. If ctx ends
// first, unlessStopped returns errStopped and leaves the goroutine running. It is meant for calls
// that cannot be cancelled.
func unlessStopped[T any](ctx context.Context, do func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := do()
		done <- result{value, err}
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		var nothing T
		return nothing, errStopped
	}
}
