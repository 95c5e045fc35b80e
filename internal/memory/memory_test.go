package memory_test

import (
	"runtime"
	"slices"
	"testing"

	"qprep/internal/memory"
)

func TestAdviceLeavesContentAndNeighboursAlone(t *testing.T) {
	memory.WarmHeap()
	const size = 3 << 20
	all := memory.Table[uint32](3 * size)
	for i := range all {
		all[i] = 1
	}
	memory.Release(all[size+1 : size+2 : 2*size-1])
	if slices.Contains(all[:size+1], 0) || slices.Contains(all[2*size-1:], 0) {
		t.Error("Release cleared memory outside its array")
	}
	if grown := memory.Reserve(all[:size:size], 1); cap(grown) <= size || !slices.Equal(grown, all[:size]) {
		t.Error("Reserve lost content or made no room")
	}
}

func TestGarbageIsNotLive(t *testing.T) {
	const size = 64 << 20
	array := memory.Table[byte](size)
	if !memory.LiveExceeds(size / 2) {
		t.Error("an array in use does not count")
	}
	runtime.KeepAlive(array)
	if memory.LiveExceeds(size / 2) {
		t.Error("an array no longer in use counts")
	}
}
