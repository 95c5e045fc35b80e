package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// signalExit plus the signal's number is the exit code after a second signal.
const signalExit = 128

// repeatWindow is how long after a signal the same request may arrive again:
// timeout(1) signals both its child and the child's process group.
const repeatWindow = 20 * time.Millisecond

// untilSignal returns a context that the first SIGINT or SIGTERM ends. A second
// one quits at once.
func (s *session) untilSignal() context.Context {
	ctx, listening := s.listen()
	<-listening
	return ctx
}

// listen is untilSignal, but returns before the signals are caught, and closes the
// channel then. Catching them starts threads, which takes as long as reading a small
// formula.
func (s *session) listen() (context.Context, <-chan struct{}) {
	ctx, cancel := context.WithCancel(context.Background())
	signals, listening := make(chan os.Signal, 2), make(chan struct{})
	go func() {
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
		close(listening)
		<-signals
		cancel()
		first := time.Now()
		again := <-signals
		for time.Since(first) < repeatWindow {
			again = <-signals
		}
		s.console.close()
		number, _ := again.(syscall.Signal)
		os.Exit(signalExit + int(number))
	}()
	return ctx, listening
}

// withTimeout ends ctx early enough before the limit to leave the reserve.
func (s *session) withTimeout(ctx context.Context, limit, reserve time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, s.start.Add(limit-reserve))
}

// ignoreBrokenPipes turns the signal into an error from the write.
func ignoreBrokenPipes() { signal.Ignore(syscall.SIGPIPE) }

// catchBrokenPipes does the same in a way that is slower to set up, but that child
// processes do not inherit.
func catchBrokenPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

func isBrokenPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
