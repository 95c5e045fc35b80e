package schedule

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/core/gate"
	"qprep/internal/engine/portfolio"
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
	// On a linear prefix further definitions can also hurt, so OfferDefinitions gives them as a second circuit.
	if !r.F.Linear() {
		gates = r.withDefinitions(gates)
	}
	r.choices = choicesOf(gates)
	return gates
}

// OfferDefinitions gives the engines the circuit with all the definitions that SAT finds within this epoch's budget,
// if that leaves clearly fewer choices than the last one that they got.
func (r *Run) OfferDefinitions(engines *portfolio.Portfolio) {
	if r.choices == 0 || r.account("define") == nil || r.over() || !r.F.Linear() || r.F.Counts().Blocks > 3 {
		return
	}
	gates := r.allGates()
	r.F.Meter.Allow(work.Unlimited)
	if choices := choicesOf(gates); choices <= r.choices*tuning.FewerChoicesPercent/100 && !r.over() {
		r.choices = choices
		engines.Add(engines.NewPosition(r.F, gates, portfolio.Defined))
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
	return r.withDefinitions(gate.Recovery{OneSided: true, Semantic: define.NewLocal(f).Find}.Recover(f))
}

// withDefinitions replaces the variables that interpolation finds definitions for. The outermost block stays,
// since it is the answer. Nothing changes if the circuit would grow by more than a quarter.
func (r *Run) withDefinitions(gates gate.Recovered) gate.Recovered {
	const perLiteral = 400
	f, a := r.F, r.account("define")
	if a == nil || !r.admits(false, a.Name) || r.over() || !f.Memory.Affords(int64(r.size())*perLiteral) {
		return gates
	}
	start, found := f.Meter.Now(), 0
	f.Meter.Allow(r.scale.of(tuning.UniqueTicks))
	if work.Ticks(r.size())*tuning.LoadTicks < f.Meter.Left() {
		if defined, n := define.Unique(f, gates, f.Outermost); defined.Edges() <= gates.Edges()+gates.Edges()/4 {
			gates, found = defined, n
		}
	}
	f.Meter.Allow(work.Unlimited)
	a.Time, a.VariablesRemoved = a.Time+f.Meter.Now().Sub(start), a.VariablesRemoved+int64(found)
	return gates
}
