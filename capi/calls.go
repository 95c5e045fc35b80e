//go:build cgo

package main

// #include "bridge.h"
import "C"

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
	"time"
	"unsafe"
)

// pollPeriod is the time between two calls of the callback of qprep_set_terminate.
const pollPeriod = 10 * time.Millisecond

// longCalls runs the API calls that solve or simplify. Each call runs on a goroutine of its own.
// Meanwhile the calling thread waits, and polls the callback that was given to qprep_set_terminate.
type longCalls struct {
	// timeout is the time after which a call is interrupted. Zero means no limit.
	timeout time.Duration
	// patience is how long the calling thread waits before it returns QPREP_RUNNING. Zero is forever.
	patience time.Duration

	terminate C.terminate_callback
	// terminateData is the argument for the callback of qprep_set_terminate. It is stored as an
	// integer because it need not be a valid address, and Go's garbage collector must not see an
	// invalid pointer.
	terminateData C.uintptr_t

	// cancel points to the function that stops the latest solving or simplifying call. It is atomic
	// because any thread may read it.
	cancel atomic.Pointer[context.CancelFunc]
	// running receives the outcome of the current call. It is nil if no call is running.
	running chan outcome
}

// outcome is the result of a call that solves or simplifies.
type outcome struct {
	code C.int
	err  error
}

func (c *longCalls) interrupt() {
	if cancel := c.cancel.Load(); cancel != nil {
		(*cancel)()
	}
}

// run starts `do` on a new goroutine, and then calls c.wait for the result.
func (c *longCalls) run(do func(context.Context) (C.int, error)) (C.int, error) {
	ctx, cancel := context.WithCancel(context.Background())
	c.cancel.Store(&cancel)
	done := make(chan outcome, 1)
	c.running = done
	timeout := c.timeout
	go func() {
		defer cancel()
		if timeout > 0 {
			timer := time.AfterFunc(timeout, cancel)
			defer timer.Stop()
		}
		var code C.int
		err := guarded(func() (err error) {
			code, err = do(ctx)
			return err
		})
		done <- outcome{code: code, err: err}
	}()
	return c.wait()
}

// wait returns the result of the running call. It returns QPREP_RUNNING if the call does not finish
// within the waiting time c.patience.
func (c *longCalls) wait() (C.int, error) {
	var patienceEnded, poll <-chan time.Time
	if c.patience > 0 {
		patienceEnded = time.After(c.patience)
	}
	if c.terminate != nil {
		poll = time.Tick(pollPeriod)
	}
	for {
		select {
		case result := <-c.running:
			c.running = nil
			return result.code, result.err
		case <-patienceEnded:
			return C.QPREP_RUNNING, nil
		case <-poll:
			if C.call_terminate(c.terminate, c.terminateData) != 0 {
				c.interrupt()
			}
		}
	}
}

// setDuration stores a time that the caller gives in seconds.
func setDuration(to *time.Duration, given C.double) error {
	const longest = 1e9 // seconds; much more would overflow a Duration
	seconds := float64(given)
	if seconds < 0 || math.IsNaN(seconds) {
		return errors.New("a time must be a number that is not negative")
	}
	*to = time.Duration(math.Ceil(min(seconds, longest) * float64(time.Second)))
	return nil
}

//export qprep_set_timeout
func qprep_set_timeout(s *C.qprep_solver, seconds C.double) C.int {
	return returnStatus(s, func(h *handle) error { return setDuration(&h.timeout, seconds) })
}

//export qprep_set_patience
func qprep_set_patience(s *C.qprep_solver, seconds C.double) C.int {
	return returnStatus(s, func(h *handle) error { return setDuration(&h.patience, seconds) })
}

//export qprep_set_terminate
func qprep_set_terminate(s *C.qprep_solver, data unsafe.Pointer, terminate C.terminate_callback) C.int {
	return returnStatus(s, func(h *handle) error {
		h.terminate = terminate
		h.terminateData = C.uintptr_t(uintptr(data))
		return nil
	})
}

//export qprep_interrupt
func qprep_interrupt(s *C.qprep_solver) C.int {
	h := handleOf(s)
	if h == nil {
		return C.QPREP_BAD_ARGUMENT
	}
	h.interrupt()
	return C.QPREP_OK
}

//export qprep_wait
func qprep_wait(s *C.qprep_solver) C.int {
	return enter(s, func(h *handle) (C.int, error) {
		if h.running == nil {
			return 0, badState("no call is running")
		}
		return h.wait()
	})
}
