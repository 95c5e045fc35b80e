// Package memory allocates the large flat arrays, and watches the heap.
package memory

import "unsafe"

// large is the size from which an array asks for huge pages. They save most page
// faults, which can take as long as the work on the array.
const large = 16 << 10

// Make is make for an array that may be large. It takes the length for the part that
// will soon be written to.
func Make[T any](length, capacity int) []T {
	s := make([]T, length, capacity)
	if bytes := uintptr(capacity) * unsafe.Sizeof(*new(T)); bytes >= large {
		adviseHuge(unsafe.Pointer(unsafe.SliceData(s)), bytes)
		Expect(s)
	}
	return s
}

// Table returns n zero values.
func Table[T any](n int) []T { return Make[T](n, n) }

// Reserve makes room for n more elements. It doubles: append grows large slices
// by a quarter, and so spends more time copying than its callers do working.
func Reserve[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	grown := Make[T](len(s), 2*(len(s)+n))
	copy(grown, s)
	return grown
}

// Release gives the system back the memory of an array without pointers, which must
// not be used again. The collector would find it only after further allocations.
func Release[T any](s []T) {
	if bytes := uintptr(cap(s)) * unsafe.Sizeof(*new(T)); bytes >= large {
		discard(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), bytes))
	}
}

// Retype returns the same memory with other elements of the same size, or with twice as many short ones.
func Retype[To ~int32 | ~uint16, From ~int32 | ~uint32](s []From) []To {
	parts := int(unsafe.Sizeof(From(0)) / unsafe.Sizeof(To(0)))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), parts*cap(s))[:parts*len(s)]
}

// Fetch brings some elements of a table into the cache. The result means nothing; it
// keeps the compiler from dropping the reads.
//
//go:noinline
func Fetch[T any, I ~uint32](table []T, at []I) (sum byte) {
	for _, i := range at {
		sum += *(*byte)(unsafe.Pointer(&table[i]))
	}
	return sum
}
