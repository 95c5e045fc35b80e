//go:build !linux

package memory

import "unsafe"

func adviseHuge(unsafe.Pointer, uintptr) {}

// WarmHeap does nothing on this system.
func WarmHeap() {}
