// Package memory allocates the large flat arrays.
package memory

import "unsafe"

// hugePage is the size from which an array asks for huge pages. They save most
// page faults, which can take as long as the work on the array.
const hugePage = 2 << 20

// Make is make for an element type without pointers.
func Make[T any](length, capacity int) []T {
	s := make([]T, length, capacity)
	if bytes := capacity * int(unsafe.Sizeof(*new(T))); bytes >= hugePage {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), bytes))
	}
	return s
}

// Reserve makes room for n more elements. It doubles: append grows large slices
// by a quarter, and so spends more time copying than its callers do working.
func Reserve[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(Make[T](0, 2*(len(s)+n)), s...)
}
