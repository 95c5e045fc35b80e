package memory

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
)

// The system clears memory when it is first written to, and a virtual machine may have to
// get it from its host first. On a large formula that is about a seventh of a fast run.

const (
	// pagingStep is short, since the process can map no memory during one.
	pagingStep = 2 << 20
	// headStart is the part of an array that its owner reaches before a helper could.
	headStart = pagingStep
)

var (
	helped atomic.Bool
	// helper is held while paging in, so that it takes one core and one thread.
	helper sync.Mutex
)

// UseSpareCore lets Expect work on a second core, if there is one. It is for main
// programs to call.
func UseSpareCore() { helped.Store(runtime.GOMAXPROCS(0) > 1) }

// Expect announces that all of a new array will soon be written to, so that it can be
// paged in meanwhile. That never changes what it holds.
func Expect[T any](s []T) {
	if bytes := uintptr(len(s)) * unsafe.Sizeof(*new(T)); bytes >= headStart+pagingStep && helped.Load() {
		go pageInAll(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), bytes)[headStart:])
	}
}

func pageInAll(region []byte) {
	helper.Lock()
	defer helper.Unlock()
	for step := range slices.Chunk(region, pagingStep) {
		if !pageIn(step) {
			return
		}
	}
}
