package flat

import "unsafe"

// Reserve returns s with capacity for n more elements. It doubles the capacity when it must grow.
// append grows a large slice by only a quarter, and the repeated copying then dominates simple loops.
func Reserve[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	grown := make([]T, len(s), 2*(len(s)+n))
	copy(grown, s)
	return grown
}

// Retype reinterprets a slice of 32-bit numbers as a slice of another such type, without copying.
func Retype[To, From ~int32 | ~uint32](s []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), cap(s))[:len(s)]
}
