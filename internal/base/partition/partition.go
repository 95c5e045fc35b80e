// Package partition is a union-find with path halving.
package partition

import "slices"

// Sets is a partition of the numbers below its length. Each entry is a member's parent.
type Sets[T ~int32 | ~uint32] []T

// Reset puts each number below n into a set of its own.
func (s *Sets[T]) Reset(n int) {
	*s = slices.Grow((*s)[:0], n)[:n]
	for i := range *s {
		(*s)[i] = T(i)
	}
}

// Root returns the member that stands for the set of x.
func (s Sets[T]) Root(x T) T {
	for s[x] != x {
		s[x] = s[s[x]]
		x = s[x]
	}
	return x
}

// Join merges the set of x into that of into, whose root stands for both.
func (s Sets[T]) Join(x, into T) { s[s.Root(x)] = s.Root(into) }
