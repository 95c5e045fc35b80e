package branching

import (
	"math"
	"testing"

	"qprep/internal/base/logic"
)

func TestLuby(t *testing.T) {
	var l Luby
	for i, want := range []int{1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8} {
		if got := l.Next(); got != want {
			t.Fatalf("term %d is %d, want %d", i+2, got, want)
		}
	}
}

func TestTheOrderOutlastsItsStamps(t *testing.T) {
	var o Order
	values := make([]logic.Value, 8)
	for v, level := range []logic.Level{1, 1, 1, 0} {
		o.Add(logic.Var(v), level)
	}
	o.Bump([]logic.Var{0}, values)
	o.clock = math.MaxUint32 - 1
	o.Bump([]logic.Var{1}, values)
	for _, want := range []logic.Var{3, 1, 0, 2} {
		if got := o.Next(values); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
		values[want.Pos()] = logic.True
	}
}
