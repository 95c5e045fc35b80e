package schedule

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula/gate"
	"qprep/internal/sat/define"
)

// Gates returns the formula as a circuit for the engines: the one that it came from if
// it is unchanged, and else what its clauses define.
func (r *Run) Gates() gate.Recovered {
	if r.given != nil {
		return *r.given
	}
	r.F.Meter.Allow(work.Unlimited)
	gates := gate.Recovery{OneSided: true}.Recover(r.F)
	// On a linear prefix further definitions can also hurt, so WithDefinitions shows them as a second circuit.
	if !r.F.Linear() {
		gates = r.interpolated(gates)
	}
	r.choices = choicesOf(gates)
	return gates
}

// WithDefinitions calls show with the circuit with all the definitions that SAT finds within the current budget, if
// that leaves clearly fewer choices than the last circuit that the engines got.
func (r *Run) WithDefinitions(show func(gate.Recovered)) {
	if r.choices == 0 || r.Account("define") == nil || r.Over() || !r.F.Linear() || r.F.Counts().Blocks > 3 {
		return
	}
	gates := r.allGates()
	r.F.Meter.Allow(work.Unlimited)
	if choices := choicesOf(gates); choices <= r.choices*tuning.FewerChoicesPercent/100 && !r.Over() {
		r.choices = choices
		show(gates)
	}
}

// choicesOf counts the existentials that answer a universal, and that no gate defines.
func choicesOf(gates gate.Recovered) (choices int) {
	for level, block := range gates.Blocks() {
		if level > 0 && !logic.Level(level).Universal() {
			choices += len(block)
		}
	}
	return choices
}

// allGates recovers the gates that patterns show, and then those that SAT finds.
func (r *Run) allGates() gate.Recovered {
	f := r.F
	f.Meter.Allow(work.Ticks(f.NumLiterals()+tuning.BaseSize) * tuning.RewriteTicks)
	return r.interpolated(gate.Recovery{OneSided: true, Semantic: define.NewLocal(f).Find}.Recover(f))
}

// interpolated replaces the variables that interpolation finds definitions for. The outermost block stays,
// since it is the answer. Nothing changes if the circuit would grow by more than a quarter.
func (r *Run) interpolated(gates gate.Recovered) gate.Recovered {
	const perLiteral = 400
	f := r.F
	a := r.Account("define")
	if a == nil || !r.admits(false, a.Name) || r.Over() || !f.Memory.Affords(int64(r.size())*perLiteral) {
		return gates
	}
	start := f.Meter.Now()
	found := 0
	f.Meter.Allow(r.scale.of(tuning.UniqueTicks))
	if work.Ticks(r.size())*tuning.LoadTicks < f.Meter.Left() {
		if defined, n := define.Unique(f, gates, f.Outermost); defined.Edges() <= gates.Edges()+gates.Edges()/4 {
			gates = defined
			found = n
		}
	}
	f.Meter.Allow(work.Unlimited)
	a.Time = a.Time + f.Meter.Now().Sub(start)
	a.VariablesRemoved = a.VariablesRemoved + int64(found)
	return gates
}
