package cli

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"syscall"
)

// addressCap returns the limit of `ulimit -v`, or zero.
func addressCap() int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur > math.MaxInt64 {
		return 0
	}
	return int64(limit.Cur)
}

// addressSpace returns the memory that fits under the cap, or zero without one. A
// third is left for the holes between large arrays.
func addressSpace() int64 {
	limit := addressCap()
	if limit == 0 {
		return 0
	}
	var pages int64
	status, _ := os.ReadFile("/proc/self/statm") // nothing in use, if it fails
	_, _ = fmt.Sscan(string(status), &pages)
	return max((limit-pages*int64(os.Getpagesize()))/3*2, 1)
}

// fitAddressSpace starts the program again if it runs under a cap and was linked
// to the C library, as a plain `go build` does for the sake of the net package.
// That library reserves 64 MB for each thread unless told otherwise at the start.
func fitAddressSpace() {
	const arenas = "MALLOC_ARENA_MAX"
	if addressCap() == 0 || os.Getenv(arenas) != "" {
		return
	}
	build, known := debug.ReadBuildInfo()
	self, err := os.Executable()
	if err == nil && (!known || !slices.Contains(build.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "0"})) {
		_ = syscall.Exec(self, os.Args, append([]string{arenas + "=1"}, os.Environ()...)) // on failure, carry on as it is
	}
}
