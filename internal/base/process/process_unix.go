//go:build unix

package process

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

// Isolate makes a command start in a process group of its own. Interrupt and Kill then reach its
// children too, and a Ctrl-C on the terminal reaches none of the group.
func Isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// Interrupt sends SIGINT to the process group of p. The command of p must have been prepared with
// Isolate.
func Interrupt(p *os.Process) { signalGroup(p, syscall.SIGINT) }

// Kill sends SIGKILL to the process group of p. The command of p must have been prepared with
// Isolate.
func Kill(p *os.Process) { signalGroup(p, syscall.SIGKILL) }

func signalGroup(p *os.Process, signal syscall.Signal) {
	syscall.Kill(-p.Pid, signal) //nolint:errcheck // it fails only if the group has ended already
}

// ResidentBytes returns the sum of the peak memory so far of a running process and its descendants.
// It returns 0 on a system without /proc.
func ResidentBytes(p *os.Process) int64 { return treePeakBytes(strconv.Itoa(p.Pid)) }

// treePeakBytes returns the sum of the peak memory of a process and its descendants. It skips any
// process whose data it cannot read, because a process may end at any time.
func treePeakBytes(pid string) int64 {
	total := ownPeakBytes(pid)
	threads, err := os.ReadDir("/proc/" + pid + "/task")
	if err != nil {
		return total
	}
	// In /proc, each thread lists only the child processes that it started itself. So the lists of
	// all threads must be read.
	for _, thread := range threads {
		children, err := os.ReadFile("/proc/" + pid + "/task/" + thread.Name() + "/children")
		if err != nil {
			continue
		}
		for child := range strings.FieldsSeq(string(children)) {
			total += treePeakBytes(child)
		}
	}
	return total
}

// ownPeakBytes returns the peak resident memory of one process, or 0 if that cannot be read.
func ownPeakBytes(pid string) int64 {
	status, err := os.ReadFile("/proc/" + pid + "/status")
	if err != nil {
		return 0
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes int64
	if _, err := fmt.Sscan(rest, &kilobytes); err != nil {
		return 0
	}
	return kilobytes << 10
}

// PeakBytes returns the peak memory of a process that has ended. The caller passes in `sampled` the
// greatest value that ResidentBytes returned while the process ran.
func PeakBytes(state *os.ProcessState, sampled int64) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return sampled
	}
	reported := int64(usage.Maxrss) //nolint:unconvert // 32 bits wide on some systems
	if runtime.GOOS != "darwin" {
		reported <<= 10 // all other systems report kilobytes
	}
	// On Linux a child inherits its parent's peak memory. So a reported value that does not exceed
	// this process's own peak says nothing about the child.
	if reported <= ownPeakBytes("self") {
		return sampled
	}
	return max(reported, sampled)
}
