//go:build unix

package limits

import (
	"syscall"
	"time"
)

// CPUTime returns the CPU time that the process has used, or zero if the system does not tell.
func CPUTime() time.Duration {
	var used syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &used); err != nil {
		return 0
	}
	return time.Duration(used.Utime.Nano() + used.Stime.Nano())
}
