package limits

import (
	"context"
	"errors"
	"io"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"syscall"
	"time"
)

// This file turns running out of memory into an error message. There are two cases. Under a cgroup
// limit, the kernel kills a process that uses too much memory. WatchCgroup polls the memory use, so
// that qprep can stop first. Under ulimit, the Go runtime crashes without warning when an
// allocation fails. So a child process does the work, and the parent reports the child's crash as
// an error.

// pollPeriod is the time between two checks of the memory in use. It is so short that the process
// can grow only a little between them.
const pollPeriod = 5 * time.Millisecond

// WatchCgroup polls the memory use in the background. It calls `exceeded` shortly before the kernel
// would kill the process for exceeding its cgroup's memory limit.
func WatchCgroup(exceeded func()) {
	limit := cgroupLimit(os.DirFS("/"), false)
	if limit == 0 {
		return
	}
	margin := min(limit/8, 128<<20)
	go func() {
		for left := limit - margin; left > 0; left = limit - margin - inUse().resident {
			time.Sleep(pollPeriod * time.Duration(1+left/(64<<20)))
		}
		exceeded()
	}()
}

// stderrVariable is the name of an environment variable that Supervise sets for its child process.
// The value is the file descriptor to which the child must write its messages. The child's
// descriptor 2 is kept for crash reports of the Go runtime, which the parent reads.
const stderrVariable = "QPREP_SUPERVISED"

// Supervised reports whether this process is the child that Supervise started. The only signal that
// asks such a child to stop is SIGXCPU.
func Supervised() bool { return os.Getenv(stderrVariable) != "" }

// NeedsSupervisor reports whether this process must call Supervise to run the work in a child
// process. That is the case if ulimit limits the memory and this process is not already that child.
func NeedsSupervisor() bool {
	if fd, err := strconv.Atoi(os.Getenv(stderrVariable)); err == nil {
		crashOutput = os.Stderr
		os.Stderr = os.NewFile(uintptr(fd), "/dev/stderr")
		return false
	}
	if rlimit(syscall.RLIMIT_AS) == 0 && rlimit(syscall.RLIMIT_DATA) == 0 {
		return false
	}
	useOneArena()
	return true
}

// crashOutput holds the original os.Stderr after that variable has been replaced. Without this
// reference, a finalizer would close file descriptor 2, to which the Go runtime writes crash
// reports.
var crashOutput *os.File //nolint:unused // only held

// useOneArena keeps the C library's malloc from using up the address space that ulimit allows. By
// default, malloc reserves an arena of 64 MB for each thread. The number of arenas can be set only
// when a program starts, so useOneArena restarts the program with MALLOC_ARENA_MAX=1. It does
// nothing in a build without cgo. A plain `go build` does link the C library, for package net.
func useOneArena() {
	const arenas = "MALLOC_ARENA_MAX"
	build, known := debug.ReadBuildInfo()
	isStatic := known && slices.Contains(build.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "0"})
	self, err := os.Executable()
	if err != nil || isStatic || os.Getenv(arenas) != "" {
		return
	}
	environment := append([]string{arenas + "=1"}, os.Environ()...)
	syscall.Exec(self, os.Args, environment) //nolint:errcheck // on failure, the process goes on as it is
}

// outOfMemory matches what the Go runtime prints when it crashes for lack of memory.
const outOfMemory = `out of memory|cannot allocate|failed to (reserve|create new OS thread)|` +
	`pthread_create failed|malloc failed|runtime\.(mallocgc|gcBgMarkWorker|\(\*mheap\))`

// Supervise runs this program again as a child process, and returns the child's exit code. When ctx
// ends, it asks the child to stop. If the child crashes for lack of memory, Supervise returns
// ErrExceeded.
func Supervise(ctx context.Context) (int, error) {
	// The kernel kills the child process when the OS thread that started it ends (Pdeathsig).
	// Locking this goroutine to its thread keeps that thread alive.
	runtime.LockOSThread()
	child, crashes, err := startChild()
	if err != nil {
		return 0, err
	}
	context.AfterFunc(ctx, func() {
		// SIGXCPU asks the child process to stop. It is sent repeatedly, because the child may not
		// have installed its signal handler yet.
		for child.Signal(syscall.SIGXCPU) == nil {
			time.Sleep(10 * pollPeriod)
		}
	})
	crash, readErr := io.ReadAll(crashes)
	state, waitErr := child.Wait()
	if err := errors.Join(readErr, waitErr); err != nil {
		return 0, err
	}
	status, _ := state.Sys().(syscall.WaitStatus)
	crashed := status.Signaled() || status.ExitStatus() == 2
	if crashed && regexp.MustCompile(outOfMemory).Match(crash) {
		return 0, ErrExceeded
	}
	os.Stderr.Write(crash) //nolint:errcheck // there is nowhere to report a failure
	if status.Signaled() {
		return 128 + int(status.Signal()), nil
	}
	return status.ExitStatus(), nil
}

// startChild runs this program again as a child process. It returns the process, and a pipe from
// which the parent can read the child's crash report.
func startChild() (*os.Process, io.Reader, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, nil, err
	}
	stderr, err := syscall.Dup(syscall.Stderr)
	if err != nil {
		return nil, nil, err
	}
	crashes, toParent, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	defer toParent.Close() //nolint:errcheck // the child has its own copy
	child, err := os.StartProcess(self, os.Args, &os.ProcAttr{
		Env:   append(os.Environ(), stderrVariable+"="+strconv.Itoa(stderr)),
		Files: []*os.File{os.Stdin, os.Stdout, toParent},
		Sys:   &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	})
	return child, crashes, err
}
