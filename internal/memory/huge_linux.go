package memory

import (
	"sync/atomic"
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	// heapStep is the unit in which the Go runtime maps its heap.
	heapStep = 2 * hugePage
	// madvCollapse moves pages that are in use to a huge one, from Linux 6.1 on.
	madvCollapse = 25
	// madvPopulateWrite pages memory in as a write would, from Linux 5.14 on.
	madvPopulateWrite = 23
)

// advise gives advice on all aligned units that a range touches, and returns their
// end. It never changes what memory holds, so it may cover neighbours, and may fail.
func advise(start unsafe.Pointer, bytes, unit, advice uintptr) (end uintptr) {
	first, end := uintptr(start)&^(unit-1), (uintptr(start)+bytes+unit-1)&^(unit-1)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, first, end-first, advice)
	return end
}

// frontier is where the highest advised range ends.
var frontier atomic.Uintptr

// adviseHuge asks for huge pages around an array that is not yet written to. What
// is allocated next to it gains as well.
func adviseHuge(start unsafe.Pointer, bytes uintptr) {
	end := advise(start, bytes, heapStep, syscall.MADV_HUGEPAGE)
	// If something else was first in this part of the heap, it took small pages, and
	// the kernel would go on giving those.
	if known := frontier.Load(); known != 0 && end > known {
		if frontier.Store(end); uintptr(start) > known {
			advise(start, 1, hugePage, madvCollapse)
		}
	}
}

// aligned returns a region from its first multiple of unit on.
func aligned(region []byte, unit uintptr) []byte {
	return region[min(int(-uintptr(unsafe.Pointer(unsafe.SliceData(region)))%unit), len(region)):]
}

// pageIn pages in a region, and reports whether the system could.
func pageIn(region []byte) bool {
	return syscall.Madvise(aligned(region, uintptr(syscall.Getpagesize())), madvPopulateWrite) == nil
}

// discard frees the huge pages that lie wholly inside a region.
func discard(region []byte) {
	region = aligned(region, hugePage)
	if whole := region[:len(region)&^(hugePage-1)]; len(whole) > 0 {
		_ = syscall.Madvise(whole, syscall.MADV_DONTNEED) // the collector will do it, if this fails
	}
}

// landmark is some object on the heap.
var landmark *[64]byte

// WarmHeap puts the young heap of a process on huge pages, and has Make keep it so.
// That moves memory of the whole process, so it is for main programs to call.
func WarmHeap() {
	landmark = new([64]byte)
	frontier.Store(1)
	adviseHuge(unsafe.Pointer(landmark), 1)
}
