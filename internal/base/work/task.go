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
	// The task pauses when the meter's tick count reaches `end`, or when `interrupted` returns
	// true.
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
			// A panic loses the coroutine's stack trace when it passes to the coroutine's caller.
			// So the stack trace is added to the panic's message here.
			if cause := recover(); cause != nil {
				panic(fmt.Sprintf("%v\n%s", cause, debug.Stack()))
			}
		}()
		do()
	})
	return t
}

// Resume runs the task for about the given number of ticks, or until `interrupted` returns true. It
// reports whether the task is done.
func (t *Task) Resume(ticks Ticks, interrupted func() bool) (done bool) {
	t.end = t.meter.used + ticks
	t.interrupted = interrupted
	_, paused := t.resume()
	return !paused
}

// Stop ends a paused task. It resumes the task, and waits until the task's function has returned.
// During that time, the task's meter tells the function to stop.
func (t *Task) Stop() { t.stop() }

// Yield pauses the task at once, until Resume or Stop is called. Only the task's own function may
// call Yield.
func (t *Task) Yield() {
	t.end = t.meter.used
	t.meter.Stopped()
}

// pauseIfDue pauses the task if the task has used up the ticks that Resume gave it, or is
// interrupted. It returns true if the pause was ended by Stop. It returns false if the pause was
// ended by Resume, or if the task did not pause.
func (t *Task) pauseIfDue() (stopped bool) {
	if t.meter.used < t.end && !t.interrupted() {
		return false
	}
	start := time.Now()
	stopped = !t.pause(struct{}{})
	t.meter.paused += time.Since(start)
	return stopped
}
