package bench

import (
	"context"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"qprep/internal/base/process"
	"qprep/qdimacs"
)

// watchPeriod is how often a process's memory is looked at.
const watchPeriod = 10 * time.Millisecond

// launch is one process to run.
type launch struct {
	args []string
	// stdout is the file for its standard output.
	stdout string
	// It is interrupted at soft, unless that is zero, and killed at hard.
	soft, hard time.Duration
	bytes      int64
}

// head keeps the start of what is written to it.
type head struct{ text []byte }

func (h *head) Write(p []byte) (int, error) {
	const limit = 300
	h.text = append(h.text, p[:min(len(p), limit-len(h.text))]...)
	return len(p), nil
}

// run returns an error only if the process cannot be started or ctx ends.
func (l launch) run(ctx context.Context) (Process, error) {
	out, err := os.Create(l.stdout)
	if err != nil {
		return Process{}, err
	}
	defer func() { _ = out.Close() }() // the process wrote it, not this one
	cmd := exec.Command(l.args[0], l.args[1:]...)
	stderr := &head{}
	cmd.Stdout = out
	cmd.Stderr = stderr
	cmd.WaitDelay = time.Second
	process.Isolate(cmd)
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return Process{}, err
	}
	var seconds float64
	done := make(chan struct{})
	go func() {
		_ = cmd.Wait() // ProcessState has what matters
		seconds = time.Since(start).Seconds()
		close(done)
	}()
	ending, peak := l.watch(ctx, cmd.Process, done)
	process.Kill(cmd.Process)
	<-done
	code := cmd.ProcessState.ExitCode()
	p := Process{Ending: ending, Seconds: seconds, PeakMB: float64(process.PeakBytes(cmd.ProcessState, peak)) / (1 << 20)}
	p.remarks = strings.TrimSpace(string(stderr.text))
	p.CPUSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	switch {
	case slices.Contains([]int{0, 10, 20}, code):
		p.Ending = Finished
		p.Truth = map[int]qdimacs.Truth{10: qdimacs.True, 20: qdimacs.False}[code]
	case ending == Finished:
		p.Ending, p.Message = Failed, strings.TrimSpace(cmd.ProcessState.String()+": "+string(stderr.text))
	}
	return p, ctx.Err()
}

// watch waits until the process ends or passes a limit, and returns the most
// memory it saw.
func (l launch) watch(ctx context.Context, child *os.Process, done <-chan struct{}) (ending Ending, peak int64) {
	var soft <-chan time.Time
	if l.soft > 0 {
		soft = time.After(l.soft)
	}
	hard := time.After(l.hard)
	tick := time.Tick(watchPeriod)
	for ending = Finished; ; {
		select {
		case <-done:
			return ending, peak
		case <-ctx.Done():
			return ending, peak
		case <-soft:
			ending = TimedOut
			process.Interrupt(child)
		case <-hard:
			return TimedOut, peak
		case <-tick:
			peak = max(peak, process.ResidentBytes(child))
			if l.bytes > 0 && peak > l.bytes {
				return OutOfMemory, peak
			}
		}
	}
}

// fill returns a command line with its files put in, each as one argument. The
// input goes last if it has no place.
func fill(args []string, in, out string) []string {
	filled := make([]string, len(args))
	for i, arg := range args {
		filled[i] = strings.NewReplacer("{}", in, "{out}", out).Replace(arg)
	}
	if !mentions(args, "{}") {
		filled = append(filled, in)
	}
	return filled
}

func mentions(args []string, placeholder string) bool {
	return slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, placeholder) })
}

func readWith[T any](path string, read func(io.Reader) (T, error)) (T, error) {
	file, err := os.Open(path)
	if err != nil {
		var nothing T
		return nothing, err
	}
	defer func() { _ = file.Close() }() // only read
	return read(file)
}
