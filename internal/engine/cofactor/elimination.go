package cofactor

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
)

// Elimination removes all quantifiers from a circuit with free variables.
type Elimination struct {
	*eliminator
	// limit is the size that the circuit may reach by cofactoring.
	limit int
	// isSimplified is false until the first call of Run.
	isSimplified bool
	attempt      strategyAttempt
}

// strategyAttempt is the state of the search for a best strategy for the innermost block.
type strategyAttempt struct {
	// start is the circuit from before the work on the block. Cofactoring obscures the structure from
	// which the engines guess a strategy. start has no graph until Run reaches the block.
	start snapshot
	// isDue is true once cofactoring and enumeration have both failed on the block.
	isDue bool
	// failedBudget is the largest budget with which the search has failed.
	failedBudget work.Ticks
}

// NewElimination prepares an elimination. The free variables must belong to the outermost block.
func NewElimination(c circuit.Circuit, free []circuit.Node, meter *work.Meter) *Elimination {
	e, _ := newEliminator(c, free, meter)
	return &Elimination{eliminator: e, limit: e.firstLimit()}
}

// Progress says how a call of Run ended.
type Progress int

const (
	// Unfinished means that another call can get further.
	Unfinished Progress = iota
	// Finished means that the circuit has no quantified variable left.
	Finished
	// OutOfMemory means that the circuit would have to outgrow the memory.
	OutOfMemory
)

// Run eliminates variables until the meter is spent. Whenever cofactoring would make the circuit
// larger than e.limit, Run tries counterexample-guided enumeration (enumerate.go). If enumeration
// fails too, Run doubles e.limit, provided that it can reserve the memory. After such a failure, Run
// also spends a share of the meter on looking for a best strategy for the block (best.go).
func (e *Elimination) Run(memory *work.Allotment) Progress {
	const bytesPerInput = tuning.CofactorBytes * tuning.CofactorGarbage
	defer func() { memory.Set(e.bytesWithSnapshot()) }()
	if !e.isSimplified {
		e.simplify()
		e.isSimplified = true
	}
	for !e.meter.Spent() {
		b := e.innermost()
		if len(b.variables) == 0 {
			return Finished
		}
		room := min(memory.Most(), tuning.UsualRoom)
		affordable := int(room / bytesPerInput)
		limit := min(e.limit, affordable)
		memory.Set(room)
		if e.tryBestStrategy(b, limit, room) {
			continue
		}
		memory.Set(int64(limit) * bytesPerInput)
		if e.cofactor(b, limit) || e.meter.Spent() {
			continue
		}
		canGrow := limit < affordable
		budget := e.meter.Left()
		if canGrow {
			budget /= 2
		}
		var enumerated bool
		e.meter.Within(budget, func() { enumerated = e.enumerate(b, e.size()+limit) })
		e.attempt.isDue = e.attempt.isDue || !enumerated
		switch {
		case enumerated:
		case canGrow:
			e.limit *= 2
		case !e.meter.Spent():
			return OutOfMemory
		}
	}
	return Unfinished
}

// tryBestStrategy reports whether it has eliminated the innermost block b by a best strategy. It
// searches only if the attempt is due, and its share of the meter exceeds the budget that failed last.
// room is the memory for the whole elimination.
func (e *Elimination) tryBestStrategy(b block, limit int, room int64) (eliminated bool) {
	start := e.attempt.start
	if start.Graph == nil || start.innermost.universal != b.universal {
		e.attempt = strategyAttempt{start: snapshot{Circuit: e.Circuit, innermost: b}}
	}
	budget := e.meter.Left() / tuning.BestStrategyDivisor
	if !e.attempt.isDue || budget <= e.attempt.failedBudget {
		return false
	}
	e.meter.Within(budget, func() {
		eliminated = e.substituteBestStrategy(start, e.size()+limit, room-e.bytesWithSnapshot())
	})
	if !eliminated {
		e.attempt.failedBudget = budget
		return false
	}
	// The cofactors for which the limit was raised are gone.
	e.limit = e.firstLimit()
	e.attempt = strategyAttempt{}
	return true
}

// bytesWithSnapshot estimates the memory in use between two steps.
func (e *Elimination) bytesWithSnapshot() int64 {
	if e.attempt.start.Graph == nil {
		return e.bytes()
	}
	return e.bytes() + bytesOf(e.attempt.start.Graph)
}

// Result returns the circuit of a finished elimination, simplified within the meter's budget. The
// free variable at index i of NewElimination's list is node i+1.
func (e *Elimination) Result() circuit.Circuit {
	e.sweep()
	// A sweep that runs out of budget does not reach the output, which is often constant.
	solver := sat.New(e.meter)
	output := tseitin.New(e.Graph, solver).Lit(e.Output, circuit.Both)
	switch {
	case solver.Solve(output) == logic.False:
		e.Output = circuit.False
	case solver.Solve(output.Not()) == logic.False:
		e.Output = circuit.True
	}
	return e.Circuit
}
