package bench

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"qprep/internal/base/process"
	"qprep/qdimacs"
)

// memoryPollPeriod is the time between two readings of a process's resident memory.
const memoryPollPeriod = 10 * time.Millisecond

// These placeholders stand for the input file and the output file in a tool's command line.
const (
	inputPlaceholder  = "{}"
	outputPlaceholder = "{out}"
)

// truthOfExitCode maps each exit code that means a normal finish to the truth value that the code
// reports.
var truthOfExitCode = map[int]qdimacs.Truth{0: qdimacs.Unknown, 10: qdimacs.True, 20: qdimacs.False}

// launch describes one process to run.
type launch struct {
	args []string
	// stdout is the path of the file that receives the standard output.
	stdout string
	// interruptAfter is the time until the process gets SIGINT. Zero means never.
	interruptAfter time.Duration
	killAfter      time.Duration
	// maxBytes limits resident memory. Zero means no limit.
	maxBytes int64
}

// prefixWriter keeps the first bytes that are written to it, and discards the rest.
type prefixWriter struct{ text []byte }

func (w *prefixWriter) Write(p []byte) (int, error) {
	const limit = 300
	room := limit - len(w.text)
	w.text = append(w.text, p[:min(len(p), room)]...)
	return len(p), nil
}

// run starts the process and waits for it. A crash or a time-out is a result, and not an error.
func (l launch) run(ctx context.Context) (result Process, err error) {
	stdout, err := os.Create(l.stdout)
	if err != nil {
		return Process{}, err
	}
	defer func() { err = errors.Join(err, stdout.Close()) }()
	stderr := &prefixWriter{}
	cmd := exec.Command(l.args[0], l.args[1:]...)
	cmd.Stdout = stdout
	cmd.Stderr = stderr
	cmd.WaitDelay = time.Second
	process.Isolate(cmd)
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return Process{}, err
	}

	var waitErr error
	var elapsed time.Duration
	exited := make(chan struct{})
	go func() {
		waitErr = cmd.Wait()
		elapsed = time.Since(start)
		close(exited)
	}()
	ending, peakBytes := l.watch(ctx, cmd.Process, exited)
	process.Kill(cmd.Process)
	<-exited
	if cmd.ProcessState == nil {
		return Process{}, waitErr
	}

	result = Process{
		Ending:     ending,
		Seconds:    elapsed.Seconds(),
		CPUSeconds: (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(),
		PeakMB:     float64(process.PeakBytes(cmd.ProcessState, peakBytes)) / (1 << 20),
		stderr:     strings.TrimSpace(string(stderr.text)),
	}
	result.interpretExit(cmd.ProcessState)
	return result, ctx.Err()
}

// interpretExit sets p.Truth and p.Ending from the process's exit code. The exit codes 0, 10 and 20
// count as a normal finish, even if the process had already reached its time or memory limit.
func (p *Process) interpretExit(state *os.ProcessState) {
	truth, proper := truthOfExitCode[state.ExitCode()]
	if proper {
		p.Ending = Finished
		p.Truth = truth
	} else if p.Ending == Finished {
		p.fail(strings.TrimSpace(state.String() + ": " + p.stderr))
	}
}

// watch waits until the process exits or must be killed. The first result says which limit the
// process reached, and is Finished if it reached none. The second result is the largest resident
// memory that was observed, in bytes.
func (l launch) watch(ctx context.Context, child *os.Process, exited <-chan struct{}) (Ending, int64) {
	var interrupt <-chan time.Time
	if l.interruptAfter > 0 {
		interrupt = time.After(l.interruptAfter)
	}
	kill := time.After(l.killAfter)
	poll := time.Tick(memoryPollPeriod)
	ending := Finished
	var peakBytes int64
	for {
		select {
		case <-exited:
			return ending, peakBytes
		case <-ctx.Done():
			return ending, peakBytes
		case <-interrupt:
			ending = TimedOut
			process.Interrupt(child)
		case <-kill:
			return TimedOut, peakBytes
		case <-poll:
			peakBytes = max(peakBytes, process.ResidentBytes(child))
			if l.maxBytes > 0 && peakBytes > l.maxBytes {
				return OutOfMemory, peakBytes
			}
		}
	}
}

// fillPlaceholders returns a command line with the paths in place of the placeholders. If the
// command line has no placeholder for the input, the input becomes the last argument.
func fillPlaceholders(args []string, input, output string) []string {
	replacer := strings.NewReplacer(inputPlaceholder, input, outputPlaceholder, output)
	var filled []string
	for _, arg := range args {
		filled = append(filled, replacer.Replace(arg))
	}
	if !mentions(args, inputPlaceholder) {
		filled = append(filled, input)
	}
	return filled
}

func mentions(args []string, placeholder string) bool {
	return slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, placeholder) })
}
