package flat

import "slices"

// UnionFind partitions the numbers below its length into disjoint sets. Each entry is the parent of
// its index in the tree of a set. Root shortens the trees by path halving.
type UnionFind[T ~int32 | ~uint32] []T

// Reset puts each number below n into a set of its own.
func (s *UnionFind[T]) Reset(n int) {
	*s = slices.Grow((*s)[:0], n)[:n]
	for i := range *s {
		(*s)[i] = T(i)
	}
}

// Root returns the representative of the set that contains x.
func (s UnionFind[T]) Root(x T) T {
	for s[x] != x {
		s[x] = s[s[x]]
		x = s[x]
	}
	return x
}

// Join merges the set that contains x with the set that contains `into`. The union keeps the
// representative of the second set.
func (s UnionFind[T]) Join(x, into T) { s[s.Root(x)] = s.Root(into) }
