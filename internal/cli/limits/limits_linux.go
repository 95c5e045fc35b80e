package limits

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// usage is the memory of this process, in bytes.
type usage struct{ addresses, resident, data int64 }

// inUse returns the memory use of this process. All fields are zero if /proc/self/statm cannot be
// read.
func inUse() usage {
	var addresses, resident, data, other int64
	pages := textOrNothing(os.DirFS("/"), "proc/self/statm")
	if _, err := fmt.Sscan(pages, &addresses, &resident, &other, &other, &other, &data); err != nil {
		return usage{}
	}
	page := int64(os.Getpagesize())
	return usage{addresses: addresses * page, resident: resident * page, data: data * page}
}

// rlimit returns the process's soft limit for a resource, as set by ulimit. It returns zero if
// there is no limit.
func rlimit(resource int) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur > math.MaxInt64 {
		return 0
	}
	return int64(limit.Cur)
}

// Memory returns how many bytes the process may use under the smallest of its cgroup and ulimit
// memory limits. It returns zero if there is no limit.
func Memory() int64 {
	// `left` returns the usable memory under a ulimit, which is two thirds of the memory that is
	// still free. One third is held back because large arrays fragment the address space.
	left := func(limit, used int64) int64 { return min(limit, max((limit-used)/3*2, 1)) }
	used := inUse()
	return Smallest(
		cgroupLimit(os.DirFS("/"), true),
		left(rlimit(syscall.RLIMIT_AS), used.addresses),
		left(rlimit(syscall.RLIMIT_DATA), used.data),
	)
}
