package limits

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// usage is the memory of this process, in bytes.
type usage struct{ addresses, resident, data int64 }

func inUse() usage {
	var u usage
	var other int64
	status, _ := os.ReadFile("/proc/self/statm") // nothing in use, if it fails
	_, _ = fmt.Sscan(string(status), &u.addresses, &u.resident, &other, &other, &other, &u.data)
	page := int64(os.Getpagesize())
	return usage{u.addresses * page, u.resident * page, u.data * page}
}

// rlimit returns a limit of ulimit, or zero.
func rlimit(resource int) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur > math.MaxInt64 {
		return 0
	}
	return int64(limit.Cur)
}

// Memory returns what fits under the smallest limit, or zero without one.
func Memory() int64 {
	// A third of what ulimit leaves is for the holes between large arrays.
	left := func(limit, used int64) int64 { return min(limit, max((limit-used)/3*2, 1)) }
	used := inUse()
	return Smallest(cgroupLimit(os.DirFS("/"), true), left(rlimit(syscall.RLIMIT_AS), used.addresses), left(rlimit(syscall.RLIMIT_DATA), used.data))
}
