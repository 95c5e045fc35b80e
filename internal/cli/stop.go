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

// repeatWindow is how long after a signal the same request may arrive again:
// timeout(1) signals both its child and the child's process group.
const repeatWindow = 20 * time.Millisecond

// untilSignal returns a context that the first SIGINT, SIGTERM or SIGXCPU ends. A
// second SIGINT or SIGTERM quits at once.
func (s *session) untilSignal() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	requests := make(chan os.Signal, 2)
	cpuLimit := make(chan os.Signal, 1)
	notifyCPULimit(cpuLimit)
	signal.Notify(requests, syscall.SIGTERM)
	// A shell's background job must not end with the job in the foreground.
	if !signal.Ignored(os.Interrupt) {
		signal.Notify(requests, os.Interrupt)
	}
	go func() {
		<-cpuLimit
		cancel()
	}()
	if !limits.Supervised() {
		go s.heed(requests, cancel)
	}
	return ctx
}

func (s *session) heed(requests <-chan os.Signal, stop func()) {
	<-requests
	stop()
	first := time.Now()
	again := <-requests
	for time.Since(first) < repeatWindow {
		again = <-requests
	}
	number, _ := again.(syscall.Signal)
	s.quit(signalExit + Exit(number))
}

// quit ends the process from any goroutine, and leaves no unfinished output.
func (s *session) quit(exit Exit) {
	s.console.close()
	s.discardOutputs()
	os.Exit(int(exit))
}

// guarded runs a command so that the system's memory limits end it with an error.
func (s *session) guarded(c command, run func() (Exit, error)) (Exit, error) {
	ignoreBrokenPipes()
	if c.stoppable {
		s.stopped = s.untilSignal()
	}
	if c.runsPrograms {
		shieldChildren()
		return run()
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
	return run()
}

// ignoreBrokenPipes turns the signal into an error from the write.
func ignoreBrokenPipes() { signal.Ignore(syscall.SIGPIPE) }

// shieldChildren keeps child processes from inheriting an ignored SIGPIPE or SIGINT.
// Both stay without effect on this one.
func shieldChildren() {
	dropped := make(chan os.Signal, 1)
	signal.Notify(dropped, syscall.SIGPIPE, os.Interrupt)
}

func isBrokenPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }

// unlessStopped returns what do returns, or errStopped if ctx ends first. It is for calls that cannot be
// told to stop, and leaves them running until the process ends.
func unlessStopped[T any](ctx context.Context, do func() (T, error)) (T, error) {
	var value, nothing T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = do()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return nothing, errStopped
	}
}

var errStopped = errors.New("the run was stopped while it waited for this")

// systemMemory returns the bytes that ulimit and the cgroup leave to the process, or 0 for no limit.
func (s *session) systemMemory() int64 {
	if !s.ownsProcess {
		return 0
	}
	return limits.Memory()
}
