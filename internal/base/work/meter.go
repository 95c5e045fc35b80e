// Package work measures effort in ticks, so that budgets give the same result on every machine.
// Wall-clock time can stop a run early, but has no other effect on the run.
package work

import (
	"context"
	"math"
	"time"
)

// Ticks is a machine-independent measure of work. A tick is about one visit to a clause, a watch or
// a literal.
type Ticks int64

// Unlimited is a budget that never runs out.
const Unlimited Ticks = math.MaxInt64 / 4

// pollInterval is the number of ticks between two checks of whether the context has ended. A longer
// interval delays the reaction to a cancellation, and a shorter interval costs time.
const pollInterval Ticks = 8192

// stepsPerPoll is the number of steps between two checks of the context in StoppedAt.
const stepsPerPoll = 1 << 14

// Meter counts work in ticks. It tells its user to stop when a budget of ticks is used up, or when
// a context has ended.
type Meter struct {
	ctx context.Context
	// task is the coroutine that runs on this meter, or nil. If task is set, the meter ignores ctx,
	// and asks the task whether the work must stop.
	task *Task
	used Ticks
	// limit is the total number of ticks at which the current budget is used up.
	limit Ticks
	// next is the tick count at which Spent will check the budget and the context again.
	next Ticks
	// polled is the tick count at which Interrupted last checked the context.
	polled  Ticks
	stopped bool
	// paused is the total time for which the meter's task was paused.
	paused time.Duration
}

// NewMeter returns a meter with an unlimited budget. The meter tells its user to stop when ctx
// ends.
func NewMeter(ctx context.Context) *Meter {
	return &Meter{ctx: ctx, limit: Unlimited}
}

// Add records n ticks.
func (m *Meter) Add(n int) { m.used += Ticks(n) }

// Used returns all ticks recorded so far.
func (m *Meter) Used() Ticks { return m.used }

// Now returns the current time, minus all the time for which the meter's Task was paused.
// Statistics use this clock to measure durations.
func (m *Meter) Now() time.Time { return time.Now().Add(-m.paused) }

// Left returns what remains of the budget.
func (m *Meter) Left() Ticks { return m.limit - m.used }

// Allow starts a new budget of n ticks.
func (m *Meter) Allow(n Ticks) {
	m.limit = m.used + min(n, Unlimited)
	m.next = m.used
}

// Within calls `step` with the budget temporarily lowered to at most n ticks. The ticks that `step`
// spends also count against the original budget.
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

// StoppedAt is a cheap form of Stopped for loops that record no ticks. The caller passes its loop
// counter as `step`. StoppedAt checks the context once in stepsPerPoll iterations, and returns
// false in all other iterations.
func (m *Meter) StoppedAt(step int) bool {
	return step%stepsPerPoll == stepsPerPoll-1 && m.Stopped()
}

// Interrupted is a cheap form of Stopped, for loops that record ticks but must go on when the
// budget is used up. It checks the context only once every pollInterval ticks.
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
