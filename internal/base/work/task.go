package work

import (
	"fmt"
	"iter"
	"runtime/debug"
	"time"
)

// Task is work that pauses and resumes, as a coroutine. It pauses inside the calls that ask its
// meter whether to stop: Spent, Stopped, StoppedAt and Interrupted. Create it with NewTask.
type Task struct {
	meter *Meter
	// The task pauses once the meter has counted up to end, or interrupted returns true.
	end         Ticks
	interrupted func() bool

	pause  func(struct{}) bool
	resume func() (struct{}, bool)
	stop   func()
}

// NewTask returns a task that has not started. Until the task is done or stopped, the meter ignores
// its own context, and stops only when the task is stopped.
func NewTask(meter *Meter, do func()) *Task {
	t := &Task{meter: meter}
	t.resume, t.stop = iter.Pull(func(pause func(struct{}) bool) {
		t.pause = pause
		meter.task = t
		meter.stopped = false
		defer func() {
			meter.task = nil
			meter.stopped = false
			// The stack of a coroutine is lost when its panic is passed on.
			if cause := recover(); cause != nil {
				panic(fmt.Sprintf("%v\n%s", cause, debug.Stack()))
			}
		}()
		do()
	})
	return t
}

// Resume runs the task for about the given number of ticks, or until interrupted returns true. It
// reports whether the task is done.
func (t *Task) Resume(ticks Ticks, interrupted func() bool) (done bool) {
	t.end = t.meter.used + ticks
	t.interrupted = interrupted
	_, paused := t.resume()
	return !paused
}

// Stop resumes a paused task with a stopped meter, and waits until the task has returned.
func (t *Task) Stop() { t.stop() }

// Yield ends the turn of the task that calls it.
func (t *Task) Yield() {
	t.end = t.meter.used
	t.meter.Stopped()
}

// pauseIfDue pauses the task if its turn is over. It returns true if Stop ended the pause, and false
// if Resume did or there was no pause.
func (t *Task) pauseIfDue() (stopped bool) {
	if t.meter.used < t.end && !t.interrupted() {
		return false
	}
	start := time.Now()
	stopped = !t.pause(struct{}{})
	t.meter.paused += time.Since(start)
	return stopped
}
