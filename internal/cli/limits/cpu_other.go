//go:build !unix

package limits

import "time"

// CPUTime returns zero: the CPU time is read on Unix only.
func CPUTime() time.Duration { return 0 }
