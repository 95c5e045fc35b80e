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
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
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
	return ctx
}

// withTimeout ends ctx early enough before the limit to leave the reserve.
func (s *session) withTimeout(ctx context.Context, limit, reserve time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, s.start.Add(limit-reserve))
}

// ignoreBrokenPipes turns the signal into an error from the write.
func ignoreBrokenPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

func isBrokenPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }
