//go:build unix

package cli

import (
	"os"
	"os/signal"
	"syscall"
)

// notifyCPULimit relays the signal of `ulimit -t`, which the kernel repeats every second.
func notifyCPULimit(to chan<- os.Signal) { signal.Notify(to, syscall.SIGXCPU) }
