//go:build !unix

package process

import (
	"os"
	"os/exec"
)

// Here a process can only be killed, and its memory is not measured.

func Isolate(*exec.Cmd) {}

func Interrupt(*os.Process) {}

func Kill(p *os.Process) { _ = p.Kill() } // fails only if it is gone already

func ResidentBytes(*os.Process) int64 { return 0 }

func PeakBytes(*os.ProcessState, int64) int64 { return 0 }
