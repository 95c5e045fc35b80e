package cli

import (
	"sync/atomic"
	"time"

	"qprep/internal/cli/limits"
	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
)

// pace compares the wall clock with the CPU time of the process, from the moment of startPace.
type pace struct {
	wall time.Time
	cpu  time.Duration
}

func startPace() pace { return pace{wall: time.Now(), cpu: limits.CPUTime()} }

// slowdown returns how many times as long the work has taken as on an idle machine.
func (p pace) slowdown() float64 {
	// Adding smoothing to both times keeps the first few milliseconds from deciding the ratio.
	const smoothing = 10 * time.Millisecond
	cpu := limits.CPUTime()
	if cpu == 0 {
		return 1
	}
	return max(float64(time.Since(p.wall)+smoothing)/float64(cpu-p.cpu+smoothing), 1)
}

// timePerNumber is how long an idle machine takes to write one number of a formula.
var timePerNumber = map[codec.Format]time.Duration{
	codec.Plain: 40 * time.Nanosecond,
	codec.Gzip:  150 * time.Nanosecond,
	codec.Zstd:  120 * time.Nanosecond,
	codec.Bzip2: 900 * time.Nanosecond,
	codec.Xz:    1500 * time.Nanosecond,
}

// timeToWrite estimates how long an idle machine takes to write a formula to the file.
func timeToWrite(p *problem.Problem, path string) time.Duration {
	numbers := p.Size()
	if p.IsCircuit() {
		numbers = numbers * 5 / 2 // encoding the gates takes time too
	}
	return time.Duration(numbers) * timePerNumber[codec.ForName(path)]
}

// After its context ends, a run still finishes or undoes its current step. These constants estimate
// how long that takes on an idle machine, without and with a proof. On an idle machine no time is
// reserved for it, because a run may exceed its limit slightly.
const (
	windDown          = 20 * time.Millisecond
	windDownWithProof = 60 * time.Millisecond
)

// outputReserve estimates the time from the end of simplification to the end of the process.
type outputReserve struct {
	// writing is the time to write a formula as large as the input. inputClauses is the input's
	// size.
	writing      time.Duration
	inputClauses int64
	windDown     time.Duration
	// clauses is the size of the formula when the run last reported it.
	clauses atomic.Int64
}

func newOutputReserve(p *problem.Problem, path string, withProof bool) *outputReserve {
	r := &outputReserve{
		writing:      timeToWrite(p, path),
		inputClauses: int64(p.Matrix.Len()),
		windDown:     windDown,
	}
	if p.IsCircuit() {
		r.inputClauses = int64(p.Size())
	}
	if withProof {
		r.windDown = windDownWithProof
	}
	return r
}

// at returns how long before the time limit simplification must stop, if other processes slow the
// run down by the factor slowdown.
func (r *outputReserve) at(slowdown float64) time.Duration {
	growth := max(float64(r.clauses.Load())/float64(max(r.inputClauses, 1)), 1)
	return scaled(r.writing, growth*slowdown) + scaled(r.windDown, slowdown-1)
}
