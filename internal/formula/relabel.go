package formula

import "math"

// relabeling is a table of positive numbers, with zero where it has none. Most
// neighbours keep their distance in it, so a large one is looked up in a summary that
// fits the cache.
type relabeling[T ~int32 | ~uint32] struct {
	table []T
	// shifts has, for each stretch of the table, what to add to a place to get its number.
	shifts []shift
}

type shift int32

const (
	stretchBits       = 6
	uneven      shift = math.MinInt32
)

// summarize speeds up of, if the table is large. It must not change afterwards.
func (r *relabeling[T]) summarize(cache int) {
	if len(r.table) < cache/8 {
		return
	}
	r.shifts = make([]shift, len(r.table)>>stretchBits+1)
	last := -1 // stretch with a number
	for at, number := range r.table {
		switch stretch, by := at>>stretchBits, shift(number)-shift(at); {
		case number == 0:
		case stretch != last:
			r.shifts[stretch], last = by, stretch
		case r.shifts[stretch] != by:
			r.shifts[stretch] = uneven
		}
	}
}

// of returns the number at a place that has one.
func (r *relabeling[T]) of(at uint32) T {
	if stretch := int(at >> stretchBits); stretch < len(r.shifts) && r.shifts[stretch] != uneven {
		return T(shift(at) + r.shifts[stretch])
	}
	return r.table[at]
}
