package work

import (
	"context"
	"testing"
)

func TestBudgetsNestAndAContextStopsThem(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	m := NewMeter(ctx)
	spend := func() {
		for !m.Spent() {
			m.Add(10)
		}
	}
	m.Allow(100)
	m.Within(30, spend)
	inner := m.Used()
	m.Within(1000, spend)
	if inner != 30 || m.Used() != 100 || m.Stopped() {
		t.Errorf("spent %d and then %d", inner, m.Used())
	}
	m.Allow(Unlimited)
	cancel()
	spend()
	if !m.Stopped() || m.Used() > 100+pollInterval {
		t.Errorf("stopped after %d ticks", m.Used())
	}
}

func TestATaskPausesByTicksAndRunsOutWhenStopped(t *testing.T) {
	m := NewMeter(t.Context())
	steps := 0
	returned := false
	never := func() bool { return false }
	var task *Task
	task = NewTask(m, func() {
		task.Yield()
		for !m.Stopped() {
			m.Add(1)
			steps++
		}
		returned = true
	})
	// The first turn ends at the Yield.
	for _, turn := range []struct{ ticks, wantSteps int }{{100, 0}, {5, 5}, {7, 12}} {
		done := task.Resume(Ticks(turn.ticks), never)
		if done || steps != turn.wantSteps {
			t.Fatalf("done is %v after %d steps, want a pause after %d", done, steps, turn.wantSteps)
		}
	}
	task.Stop()
	if !returned || steps != 12 || m.Stopped() {
		t.Errorf("%d steps; afterwards the meter must follow its context again", steps)
	}
}

func TestHoldersShareOneAccount(t *testing.T) {
	account := NewMemory(2000)
	all := account.Free()
	a := account.Open()
	b := account.Open()
	if !a.Reserve(all-10) || b.Reserve(11) || b.Bytes() != 0 {
		t.Errorf("a request that does not fit left %d and %d of %d bytes", a.Bytes(), b.Bytes(), all)
	}
	if !b.Reserve(10) || !a.Reserve(5) || account.Free() != 0 {
		t.Errorf("requests that fit left %d and %d of %d bytes", a.Bytes(), b.Bytes(), all)
	}
	a.Set(0)
	if b.Most() != all {
		t.Errorf("%d of %d came back", b.Most(), all)
	}
	unlimited := NewMemory(0).Open()
	if !unlimited.Reserve(1 << 50) {
		t.Error("an account without a limit refused a request")
	}
}
