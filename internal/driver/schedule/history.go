package schedule

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// history is what a run remembers only for its statistics.
type history struct {
	// variables lists the input's variables, so that the statistics can say what became of each. It
	// is empty if Options.OmitFixed is set.
	variables inputVariables
	// decidedBy names the technique or the engine that decided the working formula, if any did.
	decidedBy string
	// foldedBy is the technique that rewrote a circuit input to a constant, if any did.
	foldedBy Technique
	// fixedInInput counts the variables that were assigned up to the end of the first propagation
	// of unit and pure literals. It is math.MaxInt until that propagation has ended.
	fixedInInput int
	// outputCircuit is the simplified formula as a circuit. It is nil unless the output is a
	// circuit.
	outputCircuit *gate.Recovered
}

// inputVariables are the variables of the input, before any assumption is applied.
type inputVariables struct {
	// blocks is the input's prefix. Variables that are bound by quantifier gates, and not in the
	// prefix, form one extra block at the end.
	blocks    []qdimacs.Block
	isCircuit bool
	// isScript is true if the circuit was built from an SMT-LIB script. The script does not contain
	// the numbers of the circuit's variables, so a number cannot serve as a name.
	isScript bool
	names    map[qdimacs.Var]string
}

func variablesOf(in *problem.Problem) inputVariables {
	variables := inputVariables{
		blocks:    in.Blocks(),
		isCircuit: in.IsCircuit(),
		isScript:  in.Script != nil,
		names:     in.Names,
	}
	var bound []qdimacs.Var
	for _, g := range in.Gates {
		bound = append(bound, g.Bound...)
	}
	if len(bound) == 0 {
		return variables
	}
	inPrefix := map[qdimacs.Var]bool{}
	for _, block := range variables.blocks {
		for _, number := range block.Vars {
			inPrefix[number] = true
		}
	}
	slices.Sort(bound)
	bound = slices.DeleteFunc(slices.Compact(bound), func(v qdimacs.Var) bool { return inPrefix[v] })
	variables.blocks = append(slices.Clip(variables.blocks), qdimacs.Block{Vars: bound})
	return variables
}

// listVariables fills in stats.Fixed, stats.Removed and stats.Names.
func (r *Run) listVariables(stats *Stats) {
	f := r.F
	// accounted[v] is true if the variable v occurs in the output or was assigned a value.
	accounted := r.variablesInOutput()
	// blockOf[v] is the number of v's quantifier block in the input, counted from 1. It is 0 if v
	// stands for a gate, or if v was created during prenexing as a copy of another variable.
	blockOf := make([]int32, f.Names.Inputs())
	for i, block := range r.variables.blocks {
		for _, number := range block.Vars {
			if v, loaded := f.Names.Lookup(number); loaded {
				blockOf[v] = int32(i + 1)
			}
		}
	}
	stats.Fixed = slices.Grow(stats.Fixed, len(f.Fixed()))
	for i, fixed := range f.Fixed() {
		v, _ := f.Names.Lookup(fixed.Lit.Var())
		if blockOf[v] == 0 {
			continue
		}
		accounted[v] = true
		by := r.techniqueOf(fixed.By)
		stats.Fixed = append(stats.Fixed, Fixed{
			Literal:    fixed.Lit,
			By:         by,
			Block:      int(blockOf[v]),
			Seconds:    fixed.At.Seconds(),
			Propagated: i >= r.fixedInInput && (by == "unit" || by == "pure"),
		})
	}
	stats.Removed = r.removedVariables(accounted)
	if r.variables.isCircuit {
		r.nameVariables(stats)
	}
}

// variablesInOutput returns, for each variable of the working formula, whether the output has it.
func (r *Run) variablesInOutput() []bool {
	f := r.F
	inOutput := make([]bool, f.Vars())
	for _, l := range f.Shown() {
		inOutput[l.Var()] = true
	}
	switch {
	case f.Decided():
	case r.outputCircuit != nil:
		for _, block := range r.outputCircuit.Blocks() {
			for _, n := range block {
				inOutput[r.outputCircuit.Vars[n]] = true
			}
		}
	default:
		for v := range logic.Var(f.Vars()) {
			inOutput[v] = inOutput[v] || f.Occurs(v)
		}
	}
	return inOutput
}

// removedVariables lists the input's variables that are neither in the output nor fixed, in the
// order of the prefix.
func (r *Run) removedVariables(accounted []bool) []Removed {
	assumed := map[qdimacs.Var]bool{}
	for _, l := range r.options.Assume {
		assumed[l.Var()] = true
	}
	removed := []Removed{}
	for _, block := range r.variables.blocks {
		for _, number := range block.Vars {
			v, loaded := r.F.Names.Lookup(number)
			entry := Removed{Variable: number, How: Unused, By: ByInput}
			switch {
			case loaded && accounted[v]:
				continue
			case assumed[number]:
				entry.How = Substituted
				entry.By = ByAssumption
			case loaded:
				entry.How, entry.By = r.removalOf(v)
			}
			removed = append(removed, entry)
		}
	}
	return removed
}

// removalOf returns how the variable v was removed from the formula, and by which technique. v must
// not occur in the simplified formula.
func (r *Run) removalOf(v logic.Var) (Removal, Technique) {
	fate := r.F.Fate(v)
	switch {
	case fate.Kind == formula.Expanded:
		return Expanded, r.techniqueOf(fate.By)
	case fate.Kind == formula.Eliminated:
		return Eliminated, r.techniqueOf(fate.By)
	case fate.Kind == formula.Substituted:
		return Substituted, r.techniqueOf(fate.By)
	case r.becameGate(v):
		return Substituted, "gates"
	case r.F.Decided() && (r.F.Occurs(v) || fate.By == formula.NoTally):
		return Unused, r.decidingTechnique()
	case fate.Kind == formula.LostClauses:
		return Unused, r.techniqueOf(fate.By)
	case r.variables.isCircuit:
		// The variable occurs in no clause of the circuit's encoding. So circuit rewriting has
		// removed it from the cone of influence of the output gate.
		return Unused, "cone"
	default:
		return Unused, ByInput
	}
}

// becameGate reports whether the simplified formula is returned as a circuit, and the variable v is
// replaced by its definition in that circuit.
func (r *Run) becameGate(v logic.Var) bool {
	c := r.outputCircuit
	if c == nil || r.F.Decided() || !r.F.Occurs(v) {
		return false
	}
	n := c.Lits[v].Node()
	return !c.IsVariable(n) || c.Vars[n] != v
}

// decidingTechnique returns the technique that decided the formula. A verdict of an engine counts
// for the technique "search".
func (r *Run) decidingTechnique() Technique { return techniqueOfDecider(r.decider()) }

func techniqueOfDecider(decider string) Technique {
	name := Technique(decider)
	if name == ByInput || slices.Contains(Techniques(), name) {
		return name
	}
	return "search"
}

// nameVariables looks up each assigned or removed variable in the input circuit, and records the
// variable's name in `stats`.
func (r *Run) nameVariables(stats *Stats) {
	enter := func(v qdimacs.Var) {
		if r.variables.isScript {
			stats.setName(v, r.variables.names[v])
		} else {
			stats.setName(v, problem.Spell(qdimacs.Lit(v), r.variables.names))
		}
	}
	for _, fixed := range stats.Fixed {
		enter(fixed.Literal.Var())
	}
	for _, removed := range stats.Removed {
		enter(removed.Variable)
	}
}
