package problem

import (
	"math"
	"slices"

	"qprep/qdimacs"
)

// Fresh gives out unused numbers: those after the largest in use, and the gaps below it once these run out.
// A copy goes on from where the original stood.
type Fresh struct {
	taken []qdimacs.Var // ascending
	last  qdimacs.Var
}

// FreshAfter returns the source that starts after a number. taken is ascending, and has none larger.
func FreshAfter(last qdimacs.Var, taken []qdimacs.Var) Fresh { return Fresh{taken, last} }

// FreshBeside returns the source of the numbers other than these.
func FreshBeside(taken []qdimacs.Var) Fresh {
	sorted := append([]qdimacs.Var{0}, taken...)
	slices.Sort(sorted)
	return Fresh{sorted, sorted[len(sorted)-1]}
}

// Next returns a number that it has not given before.
func (f *Fresh) Next() qdimacs.Var {
	for {
		f.last = f.last%math.MaxInt32 + 1
		if _, taken := slices.BinarySearch(f.taken, f.last); !taken {
			return f.last
		}
	}
}
