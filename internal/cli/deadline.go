package cli

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// Techniques and engines stop by themselves at the time limit. Reading, loading and writing
// cannot stop half-way with a result, so a timer ends a run that one of them makes late.

// A run may end a tenth of its limit late, or minLateness. The timer leaves exitTime of that
// for the process to exit in.
const (
	minLateness = 200 * time.Millisecond
	exitTime    = 40 * time.Millisecond
)

// lastMoment returns when a run under the limit is ended from outside, or zero without a limit.
func lastMoment(limit time.Duration) time.Duration {
	if limit == 0 {
		return 0
	}
	return limit + max(limit/10, minLateness) - exitTime
}

// deadline is the timer. It holds the mutex for good once it ends the process.
type deadline struct {
	mutex  sync.Mutex
	lifted bool
}

// endAt ends the process with the result of late, unless the deadline is lifted before the
// moment, counted from the start of the process. Zero is no moment.
func (s *session) endAt(moment time.Duration, late func() (Exit, error)) {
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

// lift lets the run finish. It comes before anything is written that a reader could see in part.
func (d *deadline) lift() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.lifted = true
}

// withTimeout returns a context that a signal ends, or the time: early enough before the limit to leave the reserve.
func (s *session) withTimeout(limit, reserve time.Duration) (context.Context, context.CancelFunc) {
	ctx := s.stopped
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	s.console.setLimit(limit)
	return context.WithDeadline(ctx, s.start.Add(limit-reserve))
}

// endIfTooShort ends a run with an error if reading and writing alone make it late.
func (s *session) endIfTooShort(in string, limit seconds) {
	s.endAt(lastMoment(time.Duration(limit)), func() (Exit, error) {
		return 0, fmt.Errorf("%s: the time limit of %v is too short to read and write this formula", inputName(in), &limit)
	})
}
