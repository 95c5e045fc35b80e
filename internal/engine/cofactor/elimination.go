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
// fails too, Run doubles e.limit, provided that it can reserve the memory.
func (e *Elimination) Run(memory *work.Allotment) Progress {
	const bytesPerInput = tuning.CofactorBytes * tuning.CofactorGarbage
	defer func() { memory.Set(e.bytes()) }()
	if !e.isSimplified {
		e.simplify()
		e.isSimplified = true
	}
	for !e.meter.Spent() {
		b := e.innermost()
		if len(b.variables) == 0 {
			return Finished
		}
		affordable := int(min(memory.Most(), tuning.UsualRoom) / bytesPerInput)
		limit := min(e.limit, affordable)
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
