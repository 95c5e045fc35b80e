package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// The heap may grow past what is live by a flat allowance, so that small formulas
// never pay for starting the collector, or by a small share: a collection is
// cheap here, as the large arrays hold no pointers.
const (
	flatAllowance = 12 << 20
	sharePercent  = 12
	// idleBytes of freed memory are given back, since the next large array
	// rarely fits where the last one was.
	idleBytes = 64 << 20
)

func tuneCollector() {
	const firstHeap = 4 << 20 // at 100 percent
	if os.Getenv("GOGC") == "" {
		allow(firstHeap)
	}
}

// allow sets the collector's pace for a live heap, and again after the next collection.
func allow(live uint64) {
	debug.SetGCPercent(int(max(100*flatAllowance/max(live, 1), sharePercent)))
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/free:bytes"}}
		if metrics.Read(samples); samples[1].Value.Uint64() > idleBytes {
			debug.FreeOSMemory()
		}
		allow(samples[0].Value.Uint64())
	}, struct{}{})
}
