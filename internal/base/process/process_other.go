//go:build !unix

package process

import (
	"os"
	"os/exec"
)

// Isolate does nothing, because this system has no process groups.
func Isolate(*exec.Cmd) {}

// Interrupt does nothing, because this system has no interrupt signal.
func Interrupt(*os.Process) {}

// Kill ends the process.
func Kill(p *os.Process) {
	p.Kill() //nolint:errcheck // it fails only if the process has ended already
}

// ResidentBytes returns 0, because memory is not measured on this system.
func ResidentBytes(*os.Process) int64 { return 0 }

// PeakBytes returns 0, because memory is not measured on this system.
func PeakBytes(*os.ProcessState, int64) int64 { return 0 }
