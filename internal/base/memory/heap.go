package memory

import "runtime"

// Heap returns the bytes in objects, garbage included, and those that are free but
// not given back to the system.
func Heap() (objects, idle int64) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc), int64(stats.HeapIdle - stats.HeapReleased)
}

// LiveExceeds reports whether more than that many bytes are in use. It says no until
// the heap is an eighth larger, which keeps the collections that it needs rare.
func LiveExceeds(bytes int64) bool {
	if objects, _ := Heap(); objects <= bytes+bytes/8 {
		return false
	}
	runtime.GC()
	live, _ := Heap()
	return live > bytes
}
