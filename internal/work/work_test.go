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
	if m.Within(1000, spend); inner != 30 || m.Used() != 100 || m.Stopped() {
		t.Errorf("spent %d and then %d", inner, m.Used())
	}
	m.Allow(Unlimited)
	cancel()
	if spend(); !m.Stopped() || m.Used() > 100+pollInterval {
		t.Errorf("stopped after %d ticks", m.Used())
	}
}

func TestATaskPausesByTicksAndRunsOutWhenStopped(t *testing.T) {
	m, steps, never := NewMeter(t.Context()), 0, func() bool { return false }
	var task *Task
	task = NewTask(m, func() {
		for task.Yield(); !m.Stopped(); steps++ {
			m.Add(1)
		}
		steps = -steps
	})
	if task.Resume(100, never) || steps != 0 || task.Resume(5, never) || steps != 5 || task.Resume(7, never) || steps != 12 {
		t.Fatalf("%d steps", steps)
	}
	if task.Stop(); steps != -12 || m.Stopped() {
		t.Errorf("%d steps; afterwards the meter must follow its context again", steps)
	}
}

func TestHoldersShareOneAccount(t *testing.T) {
	account := NewMemory(2000)
	all, a, b := account.Free(), account.Open(), account.Open()
	if !a.Draw(all-10) || b.Draw(11) || b.Bytes() != 0 || !b.Draw(10) || !a.Draw(5) || account.Free() != 0 {
		t.Errorf("%d and %d of %d", a.Bytes(), b.Bytes(), all)
	}
	if a.Set(0); b.Most() != all {
		t.Errorf("%d of %d came back", b.Most(), all)
	}
	if unlimited := NewMemory(0).Open(); !unlimited.Draw(1 << 50) {
		t.Error("no limit is a limit")
	}
}
