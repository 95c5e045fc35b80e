// Package warmup readies the heap before the libraries fill it with their tables.
// It imports next to nothing, which is what lets its init run before theirs.
package warmup

import "qprep/internal/memory"

func init() {
	memory.WarmHeap()
	growStack(0)
}

// growStack has the stack moved once, while it is shallow. Each move looks up all
// its frames in tables that must first be paged in.
//
//go:noinline
func growStack(i uint8) byte {
	var frame [24 << 10]byte
	frame[i]++
	return frame[len(frame)-1-int(i)]
}
