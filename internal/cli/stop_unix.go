//go:build unix

package cli

import (
	"os"
	"os/signal"
	"syscall"
)

// notifyCPULimit forwards SIGXCPU to the channel. The kernel sends this signal every second once
// the CPU time limit of `ulimit -t` is exceeded.
func notifyCPULimit(to chan<- os.Signal) { signal.Notify(to, syscall.SIGXCPU) }
