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

// signalExit plus the signal's number is the exit code after a second signal.
const signalExit = 128

// repeatWindow is the time after a signal in which another one counts as the same request.
// timeout(1) signals both its child and the child's process group.
const repeatWindow = 20 * time.Millisecond

// guarded does a command's work with the process set up for it: signals stop the work, and running
// into one of the system's memory limits is an error and not a crash.
func (s *invocation) guarded(c command, work func() (Exit, error)) (Exit, error) {
	// A write to a closed pipe then returns an error.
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

// untilSignal returns a context that the first SIGINT, SIGTERM or SIGXCPU ends. A second SIGINT or
// SIGTERM quits at once.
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
	// A shell starts a background job with SIGINT ignored, so that Ctrl-C does not end that job.
	if !signal.Ignored(os.Interrupt) {
		signal.Notify(requests, os.Interrupt)
	}
	// A supervised child leaves these two signals to its parent, which relays them as SIGXCPU.
	if !limits.Supervised() {
		go s.stopThenQuit(requests, cancel)
	}
	return ctx
}

// stopThenQuit calls stop at the first request, and ends the process at the second.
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

// quit ends the process from any goroutine, and leaves no unfinished output.
func (s *invocation) quit(exit Exit) {
	s.console.close()
	s.discardOutputs()
	os.Exit(int(exit))
}

// shieldChildren catches and drops SIGPIPE and SIGINT. A child process inherits an ignored signal,
// but gets the default action for a caught one.
func shieldChildren() {
	dropped := make(chan os.Signal, 1)
	signal.Notify(dropped, syscall.SIGPIPE, os.Interrupt)
}

var errStopped = errors.New("the run was stopped while it waited for this file")

// unlessStopped returns what do returns, or errStopped if ctx ends first. It is for calls that
// cannot be told to stop, and leaves them running.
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
