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
	never := func() bool { return false }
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
	task.Stop()
	if steps != -12 || m.Stopped() {
		t.Errorf("%d steps; afterwards the meter must follow its context again", steps)
	}
}

func TestHoldersShareOneAccount(t *testing.T) {
	account := NewMemory(2000)
	all := account.Free()
	a := account.Open()
	b := account.Open()
	if !a.Draw(all-10) || b.Draw(11) || b.Bytes() != 0 || !b.Draw(10) || !a.Draw(5) || account.Free() != 0 {
		t.Errorf("%d and %d of %d", a.Bytes(), b.Bytes(), all)
	}
	a.Set(0)
	if b.Most() != all {
		t.Errorf("%d of %d came back", b.Most(), all)
	}
	if unlimited := NewMemory(0).Open(); !unlimited.Draw(1 << 50) {
		t.Error("no limit is a limit")
	}
}
