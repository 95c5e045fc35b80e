package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// Between two garbage collections, the heap may grow by flatAllowance bytes, or by sharePercent
// percent of the live data if that is more. Go's default would let a large heap double. More
// frequent collections save memory and cost little, because qprep's large arrays hold no pointers
// and so are not scanned.
const (
	flatAllowance = 24 << 20
	sharePercent  = 12
	// After a garbage collection, freed heap memory is returned to the operating system if there is
	// more than idleBytes of it. Keeping that memory would rarely help, because a new large array
	// seldom fits into the gaps that older arrays left.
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
