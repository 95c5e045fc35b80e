package limits

import (
	"context"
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

// The kernel kills a process that outgrows its cgroup, and the Go runtime crashes when ulimit refuses it memory. The
// cgroup's limit can be seen coming. A refusal by ulimit cannot, and no Go program survives it, so under ulimit the
// work is done by a child process.

// pollPeriod is short enough that a process touches few pages within it.
const pollPeriod = 5 * time.Millisecond

// WatchCgroup calls exceeded shortly before the kernel would kill the process.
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

// stderrVariable gives the child the descriptor of the real standard error. Its own
// descriptor 2 takes what the runtime prints in a crash.
const stderrVariable = "QPREP_SUPERVISED"

// Supervised reports whether this process is the child. It is stopped by SIGXCPU alone.
func Supervised() bool { return os.Getenv(stderrVariable) != "" }

// NeedsSupervisor reports whether this process must leave the work to Supervise.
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

// crashOutput keeps descriptor 2 from being closed by a finalizer.
var crashOutput *os.File //nolint:unused // only held

// useOneArena starts the program again if it was linked to the C library, as a plain
// `go build` does for the sake of the net package. That library reserves 64 MB for each
// thread unless told otherwise at the start.
func useOneArena() {
	const arenas = "MALLOC_ARENA_MAX"
	build, known := debug.ReadBuildInfo()
	self, err := os.Executable()
	if err == nil && os.Getenv(arenas) == "" && (!known || !slices.Contains(build.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "0"})) {
		_ = syscall.Exec(self, os.Args, append([]string{arenas + "=1"}, os.Environ()...)) // on failure, carry on as it is
	}
}

// Supervise runs the program again as a child, asks that to stop when ctx ends, and
// returns its exit code.
func Supervise(ctx context.Context) (int, error) {
	// The child is killed when the thread that started it ends.
	runtime.LockOSThread()
	child, crashes, err := startChild()
	if err != nil {
		return 0, err
	}
	context.AfterFunc(ctx, func() {
		// The child may not be listening yet.
		for child.Signal(syscall.SIGXCPU) == nil {
			time.Sleep(10 * pollPeriod)
		}
	})
	text, _ := io.ReadAll(crashes) // as far as it goes
	state, err := child.Wait()
	if err != nil {
		return 0, err
	}
	status, _ := state.Sys().(syscall.WaitStatus)
	const starved = `out of memory|cannot allocate|failed to (reserve|create new OS thread)|pthread_create failed|malloc failed|runtime\.(mallocgc|gcBgMarkWorker|\(\*mheap\))`
	if (status.Signaled() || status.ExitStatus() == 2) && regexp.MustCompile(starved).Match(text) {
		return 0, ErrExceeded
	}
	_, _ = os.Stderr.Write(text) // there is nowhere to report a failure
	if status.Signaled() {
		return 128 + int(status.Signal()), nil
	}
	return status.ExitStatus(), nil
}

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
	defer func() { _ = toParent.Close() }() // the child has its own
	child, err := os.StartProcess(self, os.Args, &os.ProcAttr{
		Env:   append(os.Environ(), stderrVariable+"="+strconv.Itoa(stderr)),
		Files: []*os.File{os.Stdin, os.Stdout, toParent},
		Sys:   &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL},
	})
	return child, crashes, err
}
