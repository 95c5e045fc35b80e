//go:build !linux

package memory

import "unsafe"

func adviseHuge(unsafe.Pointer, uintptr) {}

func pageIn([]byte) bool { return false }

func discard([]byte) {}

// WarmHeap does nothing on this system.
func WarmHeap() {}
