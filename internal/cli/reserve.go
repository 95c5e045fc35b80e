package cli

import (
	"sync/atomic"
	"time"

	"qprep/internal/cli/limits"
	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
)

// pace records the wall-clock time and the process's CPU time at the start of a measurement.
// Comparing how both advance shows how much other processes slow this process down.
type pace struct {
	wall time.Time
	cpu  time.Duration
}

func startPace() pace { return pace{wall: time.Now(), cpu: limits.CPUTime()} }

// slowdown estimates by what factor other processes have slowed this process down. It is the
// elapsed wall-clock time divided by the CPU time used, and is at least 1.
func (p pace) slowdown() float64 {
	// `smoothing` is added to both the wall-clock time and the CPU time. It keeps their ratio near
	// 1 during the first few milliseconds, when both times are tiny.
	const smoothing = 10 * time.Millisecond
	cpu := limits.CPUTime()
	if cpu == 0 {
		return 1
	}
	return max(float64(time.Since(p.wall)+smoothing)/float64(cpu-p.cpu+smoothing), 1)
}

// timePerNumber gives, for each compression format, the time that an idle machine takes to write
// one number (such as a literal) of a formula.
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

// After its context is cancelled, the preprocessor still needs time to finish or undo its current
// step. These constants estimate that time on an idle machine, without and with proof logging. So
// short a delay past the time limit is tolerated. If other processes slow the machine down, the
// delay grows, and the preprocessor is cancelled earlier to make up for the growth.
const (
	windDown          = 20 * time.Millisecond
	windDownWithProof = 60 * time.Millisecond
)

// outputReserve estimates how much of the time limit must be reserved for stopping the preprocessor
// and writing the simplified formula.
type outputReserve struct {
	// writing is the estimated time to write a formula as large as the input. inputClauses is the
	// size of the input: the number of clauses, or the circuit's size if the input is a circuit.
	writing      time.Duration
	inputClauses int64
	windDown     time.Duration
	// clauses is the number of clauses in the preprocessor's latest progress report.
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

// at returns how long before the time limit the simplification must stop, so that the output is
// written in time. `slowdown` is the factor by which other processes slow this process down.
func (r *outputReserve) at(slowdown float64) time.Duration {
	growth := max(float64(r.clauses.Load())/float64(max(r.inputClauses, 1)), 1)
	return scaled(r.writing, growth*slowdown) + scaled(r.windDown, slowdown-1)
}
