package limits

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// usage is the memory of this process, in bytes.
type usage struct{ addresses, resident, data int64 }

// inUse returns the memory in use, or zeros if /proc does not tell.
func inUse() usage {
	var addresses, resident, data, other int64
	pages := textOrNothing(os.DirFS("/"), "proc/self/statm")
	if _, err := fmt.Sscan(pages, &addresses, &resident, &other, &other, &other, &data); err != nil {
		return usage{}
	}
	page := int64(os.Getpagesize())
	return usage{addresses: addresses * page, resident: resident * page, data: data * page}
}

// rlimit returns a limit of ulimit, or zero.
func rlimit(resource int) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur > math.MaxInt64 {
		return 0
	}
	return int64(limit.Cur)
}

// Memory returns the bytes that fit under the smallest limit, or zero without a limit.
func Memory() int64 {
	// A third of what ulimit leaves is set aside for the holes between large arrays.
	left := func(limit, used int64) int64 { return min(limit, max((limit-used)/3*2, 1)) }
	used := inUse()
	return Smallest(
		cgroupLimit(os.DirFS("/"), true),
		left(rlimit(syscall.RLIMIT_AS), used.addresses),
		left(rlimit(syscall.RLIMIT_DATA), used.data),
	)
}
