package branching

import (
	"math"
	"math/rand/v2"
	"slices"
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

func TestBumpKeepsTheRelativeOrderOfManyVariables(t *testing.T) {
	const vars = 1000
	var o Order
	var want []logic.Var // from the oldest to the newest
	for v := range logic.Var(vars) {
		o.Add(v, 0)
		want = append(want, v)
	}
	values := make([]logic.Value, 2*vars)
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 300 {
		var bumped []logic.Var
		isBumped := make([]int, vars)
		for _, v := range random.Perm(vars)[:2*round] {
			bumped = append(bumped, logic.Var(v))
			isBumped[v] = 1
		}
		o.Bump(bumped, values)
		slices.SortStableFunc(want, func(a, b logic.Var) int { return isBumped[a] - isBumped[b] })
	}
	for _, v := range slices.Backward(want) {
		if got := o.Next(values); got != v {
			t.Fatalf("got %d, want %d", got, v)
		}
		values[v.Pos()] = logic.True
	}
}
