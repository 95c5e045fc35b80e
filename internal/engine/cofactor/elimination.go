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
	// SkipsGuessing keeps the search for a best strategy from using the engine "guess", and from
	// matching gates as that engine does. It may be set before the first call of Run.
	SkipsGuessing bool
	// limit is the size that the circuit may reach by cofactoring.
	limit int
	// isSimplified is true once the initial circuit has been simplified, which the first call of
	// Run does.
	isSimplified bool
	attempt      strategyAttempt
}

// strategyAttempt is the state of the search for functions that can be substituted for the whole
// innermost block. The functions must win whenever any move wins; see best.go.
type strategyAttempt struct {
	// start is the circuit as it was before any variable of the innermost block was eliminated. The
	// search for a strategy uses this circuit, because cofactoring destroys the structure from
	// which a strategy can be guessed. start.Graph is nil until Run begins work on the block.
	start snapshot
	// isDue is true if the search for a strategy should run. It is set once both cofactoring and
	// counterexample-guided enumeration have failed on the innermost block.
	isDue bool
	// failedBudget is the largest work budget with which the search for a strategy for the
	// innermost block has failed.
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
	// Unfinished means that quantified variables are left, and that another call of Run can
	// continue the elimination.
	Unfinished Progress = iota
	// Finished means that the circuit has no quantified variable left.
	Finished
	// OutOfMemory means that the elimination cannot continue within the memory limit.
	OutOfMemory
)

// Run eliminates variables until the meter is spent. Whenever cofactoring would make the circuit
// larger than e.limit, Run tries counterexample-guided enumeration (enumerate.go). If enumeration
// fails too, Run doubles e.limit, provided that it can reserve the memory. After such a failure,
// Run also spends a share of its work on looking for functions that can be substituted for the
// whole innermost block (best.go).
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

// tryBestStrategy tries to eliminate the innermost block b by substituting functions that win
// whenever any move wins (best.go). It reports whether it succeeded. It searches only after
// cofactoring and enumeration have failed on the block, and only with a larger budget than in its
// last failed search. `room` is the memory for the whole elimination.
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
	// Substituting the strategy has discarded all cofactors of the eliminated block. The size limit
	// may have been raised to make room for those cofactors, so the limit is reset.
	e.limit = e.firstLimit()
	e.attempt = strategyAttempt{}
	return true
}

// bytesWithSnapshot estimates the memory of the current circuit, plus the memory of the earlier
// circuit that is saved in e.attempt.
func (e *Elimination) bytesWithSnapshot() int64 {
	if e.attempt.start.Graph == nil {
		return e.bytes()
	}
	return e.bytes() + bytesOf(e.attempt.start.Graph)
}

// Result returns the quantifier-free circuit after Run has finished. The circuit is simplified
// within the meter's budget. The variable that was passed to NewElimination as free[i] is node i+1
// of the result.
func (e *Elimination) Result() circuit.Circuit {
	e.sweep()
	// The output is often constant. SAT sweeping works from the inputs upward, and may run out of
	// budget before it reaches the output. So two separate SAT calls test whether the output is
	// constant.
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
