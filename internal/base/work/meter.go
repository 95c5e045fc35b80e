// Package work measures effort in ticks, so that budgets give the same result on every machine.
// Wall-clock time can stop a run early, but has no other effect on the run.
package work

import (
	"context"
	"math"
	"time"
)

// Ticks counts visits to clauses, watches and literals.
type Ticks int64

// Unlimited is a budget that never runs out.
const Unlimited Ticks = math.MaxInt64 / 4

// pollInterval is the work between two checks of the context. A longer interval delays a stop, and a
// shorter one costs time.
const pollInterval Ticks = 8192

// stepsPerPoll is the number of steps between two checks of the context in StoppedAt.
const stepsPerPoll = 1 << 14

// Meter counts ticks against a budget and watches a context.
type Meter struct {
	ctx context.Context
	// task is set while a Task uses the meter. The task then decides when to stop, in place of ctx.
	task *Task
	used Ticks
	// limit is the value of used at which the budget ends.
	limit Ticks
	// next is the value of used at which Spent next checks the budget and the context.
	next Ticks
	// polled is the value of used at which Interrupted last checked the context.
	polled  Ticks
	stopped bool
	// paused is the total time for which the meter's task was paused.
	paused time.Duration
}

// NewMeter returns a meter without a budget that stops when ctx ends.
func NewMeter(ctx context.Context) *Meter {
	return &Meter{ctx: ctx, limit: Unlimited}
}

// Add records n ticks.
func (m *Meter) Add(n int) { m.used += Ticks(n) }

// Used returns all ticks recorded so far.
func (m *Meter) Used() Ticks { return m.used }

// Now is a clock for statistics, which stands still while the meter's task is paused.
func (m *Meter) Now() time.Time { return time.Now().Add(-m.paused) }

// Left returns what remains of the budget.
func (m *Meter) Left() Ticks { return m.limit - m.used }

// Allow starts a new budget of n ticks.
func (m *Meter) Allow(n Ticks) {
	m.limit = m.used + min(n, Unlimited)
	m.next = m.used
}

// Within runs step on at most n of the remaining ticks.
func (m *Meter) Within(n Ticks, step func()) {
	limit := m.limit
	m.Allow(min(n, m.Left()))
	step()
	m.limit = limit
	m.next = m.used
}

// Spent reports whether the budget is used up or the context has ended. It is
// cheap enough for inner loops.
func (m *Meter) Spent() bool {
	return m.used >= m.next && m.poll()
}

func (m *Meter) poll() bool {
	if m.used >= m.limit || m.Stopped() {
		return true
	}
	m.next = min(m.limit, m.used+pollInterval)
	return false
}

// Stopped reports whether the context has ended. If a Task uses the meter, the call may pause the
// task, and reports whether the task was stopped.
func (m *Meter) Stopped() bool {
	switch {
	case m.stopped:
	case m.task != nil:
		m.stopped = m.task.pauseIfDue()
	default:
		m.stopped = m.ctx.Err() != nil
	}
	return m.stopped
}

// StoppedAt is a cheap form of Stopped for loops that record no ticks. step is the loop's counter. It
// checks the context once in stepsPerPoll steps, and returns false at all other steps.
func (m *Meter) StoppedAt(step int) bool {
	return step%stepsPerPoll == stepsPerPoll-1 && m.Stopped()
}

// Interrupted is a cheap form of Stopped for loops that record ticks but must not end with the budget.
// It checks the context once in pollInterval ticks.
func (m *Meter) Interrupted() bool {
	if m.used-m.polled >= pollInterval {
		m.checkContext()
	}
	return m.stopped
}

// checkContext is a function of its own so that Interrupted is small enough to be inlined.
//
//go:noinline
func (m *Meter) checkContext() {
	m.polled = m.used
	m.Stopped()
}
