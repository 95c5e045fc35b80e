package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// The heap may grow past what is live by a flat allowance, or by a small share: a
// collection is cheap here, as the large arrays hold no pointers.
const (
	flatAllowance = 24 << 20
	sharePercent  = 12
	// idleBytes of freed memory are given back, since the next large array
	// rarely fits where the last one was.
	idleBytes = 64 << 20
)

func tuneCollector() {
	const firstHeap = 4 << 20 // at 100 percent
	if os.Getenv("GOGC") == "" {
		allow(100 * flatAllowance / firstHeap)
	}
}

// allow lets the heap grow by that percentage, and sets the pace anew after the next
// collection.
func allow(percent int64) {
	debug.SetGCPercent(int(percent))
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		var heap runtime.MemStats
		runtime.ReadMemStats(&heap)
		if heap.HeapIdle-heap.HeapReleased > idleBytes {
			debug.FreeOSMemory()
		}
		allow(max(100*flatAllowance/max(int64(heap.HeapAlloc), 1), sharePercent))
	}, struct{}{})
}
