package flat

import "unsafe"

// Reserve makes room for n more elements. It doubles: append grows large slices
// by a quarter, and so spends more time copying than its callers do working.
func Reserve[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	grown := make([]T, len(s), 2*(len(s)+n))
	copy(grown, s)
	return grown
}

// Retype returns the same memory with other elements of the same size.
func Retype[To, From ~int32 | ~uint32](s []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), cap(s))[:len(s)]
}
