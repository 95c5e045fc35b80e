package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// Go's default lets the heap double between collections. Here a collection is cheap, because the
// large arrays hold no pointers. So the heap may grow only by flatAllowance bytes, or by
// sharePercent of the live data if that is more.
const (
	flatAllowance = 24 << 20
	sharePercent  = 12
	// If the Go runtime holds more than idleBytes of freed memory, that memory is returned to the
	// system. Keeping it would rarely help, because the next large array seldom fits into the freed
	// space.
	idleBytes = 64 << 20
)

// tuneCollector sets the pace of garbage collection, unless the user has set it with GOGC.
func tuneCollector() {
	const firstHeap = 4 << 20 // the heap size at which Go first collects under GOGC=100
	if os.Getenv("GOGC") == "" {
		allowGrowth(100 * flatAllowance / firstHeap)
	}
}

// allowGrowth lets the heap grow by the given percentage before the next garbage collection. After
// that collection it is called again, with a percentage that suits the new heap size.
func allowGrowth(percent int64) {
	debug.SetGCPercent(int(percent))
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		var heap runtime.MemStats
		runtime.ReadMemStats(&heap)
		if heap.HeapIdle-heap.HeapReleased > idleBytes {
			debug.FreeOSMemory()
		}
		live := max(int64(heap.HeapAlloc), 1)
		allowGrowth(max(100*flatAllowance/live, sharePercent))
	}, struct{}{})
}
