package problem

import (
	"math"
	"slices"

	"qprep/qdimacs"
)

// Fresh is a source of unused variable numbers. It counts upwards from the largest number in use.
// After 2^31-1 it starts again at 1, and returns the numbers that are still unused. A copy of a
// Fresh value continues from the same point as the original.
type Fresh struct {
	// taken lists the variable numbers that are in use, in ascending order.
	taken []qdimacs.Var
	last  qdimacs.Var
}

// FreshAfter returns a source of unused variable numbers that starts after `last`. The numbers in
// use are listed in `taken`. They must be in ascending order, and must not exceed `last`.
func FreshAfter(last qdimacs.Var, taken []qdimacs.Var) Fresh { return Fresh{taken: taken, last: last} }

// FreshBeside returns a source of the variable numbers that are not in `taken`.
func FreshBeside(taken []qdimacs.Var) Fresh {
	sorted := append([]qdimacs.Var{0}, taken...)
	slices.Sort(sorted)
	return FreshAfter(sorted[len(sorted)-1], sorted)
}

// Next returns an unused number that it has not returned before.
func (f *Fresh) Next() qdimacs.Var {
	for {
		f.last = f.last%math.MaxInt32 + 1
		if _, taken := slices.BinarySearch(f.taken, f.last); !taken {
			return f.last
		}
	}
}
