//go:build !linux

package memory

import "unsafe"

func adviseHuge(unsafe.Pointer, uintptr) {}

func discard([]byte) {}

// WarmHeap does nothing on this system.
func WarmHeap() {}
