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

// pollPeriod is how often the caller's callback is asked.
const pollPeriod = 10 * time.Millisecond

// calls runs the long calls, each on a goroutine of its own.
type calls struct {
	timeout, patience time.Duration
	terminate         C.terminate_callback
	// terminateData need not be an address, so the collector must not see it as one.
	terminateData C.uintptr_t

	cancel atomic.Pointer[context.CancelFunc]
	// running gets the result of the call, and is nil if there is none.
	running chan result
}

type result struct {
	code C.int
	err  error
}

func (c *calls) interrupt() {
	if cancel := c.cancel.Load(); cancel != nil {
		(*cancel)()
	}
}

// run starts a long call and waits for it.
func (c *calls) run(do func(context.Context) (C.int, error)) (C.int, error) {
	ctx, cancel := context.WithCancel(context.Background())
	c.cancel.Store(&cancel)
	done := make(chan result, 1)
	timeout := c.timeout
	c.running = done
	go func() {
		defer cancel()
		if timeout > 0 {
			defer time.AfterFunc(timeout, cancel).Stop()
		}
		code, err := guarded(func() (C.int, error) { return do(ctx) })
		done <- result{code, err}
	}()
	return c.wait()
}

func (c *calls) wait() (C.int, error) {
	var impatient, poll <-chan time.Time
	if c.patience > 0 {
		impatient = time.After(c.patience)
	}
	if c.terminate != nil {
		poll = time.Tick(pollPeriod)
	}
	for {
		select {
		case r := <-c.running:
			c.running = nil
			return r.code, r.err
		case <-impatient:
			return C.QPREP_RUNNING, nil
		case <-poll:
			if C.call_terminate(c.terminate, c.terminateData) != 0 {
				c.interrupt()
			}
		}
	}
}

func setDuration(to *time.Duration, seconds C.double) error {
	const longest = 1e9
	if seconds >= 0 {
		*to = time.Duration(math.Ceil(min(float64(seconds), longest) * float64(time.Second)))
		return nil
	}
	return errors.New("a time must be a number that is not negative")
}

//export qprep_set_timeout
func qprep_set_timeout(s *C.qprep_solver, seconds C.double) C.int {
	return change(s, func(h *handle) error { return setDuration(&h.timeout, seconds) })
}

//export qprep_set_patience
func qprep_set_patience(s *C.qprep_solver, seconds C.double) C.int {
	return change(s, func(h *handle) error { return setDuration(&h.patience, seconds) })
}

//export qprep_set_terminate
func qprep_set_terminate(s *C.qprep_solver, data unsafe.Pointer, terminate C.terminate_callback) C.int {
	return change(s, func(h *handle) error {
		h.terminate, h.terminateData = terminate, C.uintptr_t(uintptr(data))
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
