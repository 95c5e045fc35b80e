package cli

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// A time limit is enforced in two ways. Techniques and engines stop when their context ends, which
// happens early enough to leave time for writing the result. Reading, loading and writing cannot
// stop half-way with a result, so a watchdog ends the process if these phases overrun the limit.

// A run may exceed its time limit by max(limit/10, minLateness). A watchdog timer ends a process
// that would take longer. Exiting takes time too, so the timer fires early by exitTime.
const (
	minLateness = 200 * time.Millisecond
	exitTime    = 40 * time.Millisecond
)

// lastMoment returns the running time after which the process is ended by force, which is slightly
// more than the time limit. It returns zero if there is no limit.
func lastMoment(limit time.Duration) time.Duration {
	if limit == 0 {
		return 0
	}
	return limit + max(limit/10, minLateness) - exitTime
}

// deadline is the state of the watchdog timer that ends the process when the time limit is overrun.
// Once the timer fires, its goroutine holds the mutex until the process has ended.
type deadline struct {
	mutex  sync.Mutex
	lifted bool
}

// lift turns off the watchdog timer that ends the process at the time limit. Call lift before
// writing an output that another program could see half-written if the process were ended.
func (d *deadline) lift() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.lifted = true
}

// endAt starts a timer that ends the process at the time s.start + `moment`. When the timer fires,
// it calls `late`, and the process exits with the exit code or the error that `late` returns. endAt
// does nothing if `moment` is zero, or if qprep is embedded in another program.
func (s *invocation) endAt(moment time.Duration, late func() (Exit, error)) {
	if moment == 0 || !s.ownsProcess {
		return
	}
	time.AfterFunc(time.Until(s.start.Add(moment)), func() {
		s.deadline.mutex.Lock()
		defer s.deadline.mutex.Unlock()
		if s.deadline.lifted {
			return
		}
		s.console.close()
		exit, err := late()
		if err != nil {
			s.printError(err)
			exit = ExitError
		}
		s.quit(exit)
	})
}

// endIfTooShort starts a timer that ends the process if the time limit is overrun. The process then
// prints an error that advises a longer limit. It is meant for commands whose result is a formula,
// because such commands have nothing else to print at the limit.
func (s *invocation) endIfTooShort(in string, limit seconds) {
	s.endAt(lastMoment(time.Duration(limit)), func() (Exit, error) {
		return 0, fmt.Errorf("%s: the time limit of %v is too short to read and write this formula; "+
			"raise --timeout", inputName(in), &limit)
	})
}

// withTimeout returns the context for a command's work. The context is cancelled by a signal, or
// shortly before the time limit, so that time remains to write the result. `reserve` is the time
// that writing takes on an idle machine. It is scaled up if other processes slow the machine down.
// If `limit` is zero, there is no time limit.
func (s *invocation) withTimeout(limit, reserve time.Duration) (context.Context, context.CancelFunc) {
	return s.withReserve(limit, func(slowdown float64) time.Duration { return scaled(reserve, slowdown) })
}

// withReserve returns a context that is cancelled by a signal, or some time before the time limit.
// That margin leaves time to write the result, and may change during the run. To get the current
// margin, withReserve calls `reserve` repeatedly, and passes the factor by which other processes
// have slowed the run down so far.
func (s *invocation) withReserve(
	limit time.Duration, reserve func(slowdown float64) time.Duration,
) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(s.stopped)
	}
	s.console.setLimit(limit)
	end := s.start.Add(limit)
	latest, release := context.WithDeadline(s.stopped, end.Add(-reserve(1)))
	ctx, cancel := context.WithCancelCause(latest)
	pace := startPace()
	go func() {
		const shortestWait = 2 * time.Millisecond
		for ctx.Err() == nil {
			left := time.Until(end.Add(-reserve(pace.slowdown())))
			if left <= 0 {
				cancel(context.DeadlineExceeded)
			}
			select {
			case <-ctx.Done():
			case <-time.After(max(left/4, shortestWait)):
			}
		}
	}()
	return ctx, release
}

func scaled(d time.Duration, factor float64) time.Duration { return time.Duration(float64(d) * factor) }
