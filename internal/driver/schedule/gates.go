package schedule

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula/gate"
	"qprep/internal/sat/define"
)

// Gates returns the formula as a circuit for the solving engines. While the clauses are unchanged,
// the result is the input's circuit. Otherwise the gates are recovered from the current clauses.
func (r *Run) Gates() gate.Recovered {
	if r.inputCircuit != nil {
		return *r.inputCircuit
	}
	r.F.Meter.Allow(work.Unlimited)
	gates := r.recovery().Recover(r.F)
	// For a DQBF, the definitions that interpolation finds are added to the circuit. On a QBF these
	// extra definitions can slow an engine down, so WithDefinitions offers them separately, as a
	// second circuit.
	if !r.F.Linear() {
		gates = r.addInterpolants(gates)
	}
	r.offeredChoices = countChoices(gates)
	return gates
}

// recovery returns the settings that Run.Gates uses to recover gates from the current clauses.
func (r *Run) recovery() gate.Recovery {
	return gate.Recovery{OneSided: true, AnyNumbering: !r.propagated}
}

// WithDefinitions builds a circuit of the formula, with extra gates for the definitions that SAT
// calls find. It then compares this circuit with the last circuit that the solving engines got. If
// the new circuit has clearly fewer undefined existentials, WithDefinitions passes it to `show`.
func (r *Run) WithDefinitions(show func(gate.Recovered)) {
	f := r.F
	if r.offeredChoices == 0 || r.Account("define") == nil || r.Over() {
		return
	}
	if !f.Linear() || f.Counts().Blocks > 3 {
		return
	}
	gates := r.recoverAllGates()
	f.Meter.Allow(work.Unlimited)
	choices := countChoices(gates)
	if choices <= r.offeredChoices*tuning.FewerChoicesPercent/100 && !r.Over() {
		r.offeredChoices = choices
		show(gates)
	}
}

// countChoices counts the undefined existential variables of a circuit, leaving out those in the
// outermost block.
func countChoices(gates gate.Recovered) (choices int) {
	for level, block := range gates.Blocks() {
		if level > 0 && !logic.Level(level).Universal() {
			choices += len(block)
		}
	}
	return choices
}

// recoverAllGates finds gates by their clause patterns, then by SAT, and then by interpolation.
func (r *Run) recoverAllGates() gate.Recovered {
	f := r.F
	f.Meter.Allow(work.Ticks(r.size()+tuning.BaseSize) * tuning.RewriteTicks)
	recovery := gate.Recovery{OneSided: true, Semantic: define.NewLocal(f).Find}
	return r.addInterpolants(recovery.Recover(f))
}

// addInterpolants replaces variables by the definitions that interpolation finds for them. The
// variables of the outermost block are not replaced, because an answer must give their values. If
// the circuit would grow by more than a quarter, it is returned unchanged.
func (r *Run) addInterpolants(gates gate.Recovered) gate.Recovered {
	const bytesPerLiteral = 400
	f := r.F
	if !r.enablesCostly("define") || r.Over() || !f.Memory.Affords(int64(r.size())*bytesPerLiteral) {
		return gates
	}
	account := r.Account("define")
	start := f.Meter.Now()
	f.Meter.Allow(r.scale.of(tuning.UniqueTicks))
	if r.loadingTicks() < f.Meter.Left() {
		defined, count := define.Unique(f, gates, f.Outermost)
		if defined.Edges() <= gates.Edges()+gates.Edges()/4 {
			gates = defined
			account.VariablesRemoved += int64(count)
		}
	}
	f.Meter.Allow(work.Unlimited)
	account.Time += f.Meter.Now().Sub(start)
	return gates
}
