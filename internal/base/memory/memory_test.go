package memory_test

import (
	"runtime"
	"testing"

	"qprep/internal/base/memory"
)

func TestGarbageIsNotLive(t *testing.T) {
	const size = 64 << 20
	array := make([]byte, size)
	if !memory.LiveExceeds(size / 2) {
		t.Error("an array in use does not count")
	}
	runtime.KeepAlive(array)
	if memory.LiveExceeds(size / 2) {
		t.Error("an array no longer in use counts")
	}
}
