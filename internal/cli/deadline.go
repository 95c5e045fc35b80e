package cli

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// A time limit is kept in two ways. Techniques and engines stop when their context ends, which
// happens early enough to leave a reserve for writing. Reading, loading and writing cannot stop
// half-way with a result, so a watchdog ends the process if they make it late.

// A run may end late by a tenth of its limit, or by minLateness if that is more. The watchdog
// leaves exitTime of this allowance for the process to exit in.
const (
	minLateness = 200 * time.Millisecond
	exitTime    = 40 * time.Millisecond
)

// lastMoment returns when the watchdog ends a run under the limit, or zero without a limit.
func lastMoment(limit time.Duration) time.Duration {
	if limit == 0 {
		return 0
	}
	return limit + max(limit/10, minLateness) - exitTime
}

// deadline is the state of the watchdog. Once the watchdog fires, it holds the mutex until the
// process has ended.
type deadline struct {
	mutex  sync.Mutex
	lifted bool
}

// lift turns the watchdog off. Call it before writing anything that a reader could see in part.
func (d *deadline) lift() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.lifted = true
}

// endAt sets the watchdog: at the moment, counted from the start, it ends the process with the
// result of late. A moment of zero sets nothing.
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

// endIfTooShort sets the watchdog of a command that has no result before it has written a formula.
func (s *invocation) endIfTooShort(in string, limit seconds) {
	s.endAt(lastMoment(time.Duration(limit)), func() (Exit, error) {
		return 0, fmt.Errorf("%s: the time limit of %v is too short to read and write this formula; "+
			"raise --timeout", inputName(in), &limit)
	})
}

// withTimeout returns the context of the work. It ends at a signal, or early enough before the
// limit to do what takes the time of the reserve on an idle machine. A limit of zero is none.
func (s *invocation) withTimeout(limit, reserve time.Duration) (context.Context, context.CancelFunc) {
	return s.withReserve(limit, func(slowdown float64) time.Duration { return scaled(reserve, slowdown) })
}

// withReserve is withTimeout for a reserve that changes during the run. reserve is asked again and
// again, with the factor by which other processes have slowed the run down so far.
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
