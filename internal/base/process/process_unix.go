//go:build unix

// Package process stops and measures the other programs that qprep runs, with their children.
package process

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
)

// Isolate gives the process a group of its own, so that signals reach its
// children too, and a Ctrl-C reaches neither.
func Isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// Interrupt and Kill signal the whole group. That fails only if the group is gone already.

func Interrupt(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGINT) }

func Kill(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }

// ResidentBytes returns the peak so far of a process and its descendants, or zero
// where there is no /proc.
func ResidentBytes(p *os.Process) int64 { return treeBytes(fmt.Sprint(p.Pid)) }

func treeBytes(pid string) int64 {
	total := highWater(pid)
	// Each thread lists only the children that it started itself.
	threads, _ := os.ReadDir("/proc/" + pid + "/task") // none, if it fails
	for _, thread := range threads {
		children, _ := os.ReadFile("/proc/" + pid + "/task/" + thread.Name() + "/children")
		for child := range strings.FieldsSeq(string(children)) {
			total += treeBytes(child)
		}
	}
	return total
}

func highWater(pid string) int64 {
	var kilobytes int64
	status, _ := os.ReadFile("/proc/" + pid + "/status") // zero, if it fails
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(rest, &kilobytes)
	return kilobytes << 10
}

// PeakBytes returns the peak memory of an ended process. Linux starts a child's
// count at the parent's, so below that the samples are the better figure.
func PeakBytes(state *os.ProcessState, sampled int64) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return sampled
	}
	reported := int64(usage.Maxrss) //nolint:unconvert // 32 bits wide on some systems
	if runtime.GOOS != "darwin" {
		reported <<= 10
	}
	if reported <= highWater("self") {
		return sampled
	}
	return max(reported, sampled)
}
