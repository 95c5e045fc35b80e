//go:build !unix

package bench

import (
	"os"
	"os/exec"
)

// Here a process can only be killed, and its memory is not measured.

func isolate(*exec.Cmd) {}

func interrupt(*os.Process) {}

func kill(p *os.Process) { _ = p.Kill() } // fails only if it is gone already

func residentBytes(*os.Process) int64 { return 0 }

func peakBytes(*os.ProcessState, int64) int64 { return 0 }
