package schedule

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/qdimacs"
)

// ToCircuit returns the simplified formula as a circuit, together with its size. It calls
// `simplify` to run the passes on clauses. These passes can destroy gates, so their changes are
// undone if they raise the circuit's estimated hardness. Later calls of Stats describe the returned
// circuit.
func (r *Run) ToCircuit(simplify func()) (gate.Recovered, formula.Counts) {
	gates := r.easiestCircuit(simplify)
	r.outputCircuit = &gates
	if r.unencoded && !r.F.Decided() {
		return gates, tseitinCounts(gates.Circuit)
	}
	return gates, r.F.Counts()
}

func (r *Run) easiestCircuit(simplify func()) gate.Recovered {
	r.breakInputSymmetries()
	f := r.F
	var unsimplified gate.Recovered
	if r.inputCircuit != nil && !f.Decided() && constantsFolded(r.inputCircuit.Graph) {
		unsimplified = *r.inputCircuit
	} else {
		unsimplified = r.recoverAllGates()
	}
	r.decideIfConstant(unsimplified)
	if r.unencoded || r.Over() {
		return unsimplified
	}
	before := r.checkpoint()
	simplify()
	simplified := r.recoverAllGates()
	// A run that was stopped had no time to recover the gates, so its circuit would be larger than
	// the input. Such a result is kept only if the formula is decided.
	if f.Decided() || !f.Meter.Stopped() {
		r.decideIfConstant(simplified)
		noHarder := circuitHardness(simplified.Circuit) <= circuitHardness(unsimplified.Circuit)
		if f.Decided() || f.Expanded() || noHarder {
			r.commit(before)
			return simplified
		}
	}
	r.rollBack(before)
	return unsimplified
}

// decideIfConstant decides the formula if the output of its circuit c is a constant. If the output
// is true, every assignment of the circuit's variables wins. The variables that stand for gates
// then take the values that result from evaluating the circuit.
func (r *Run) decideIfConstant(c gate.Recovered) {
	f := r.F
	if f.Decided() || !isConstant(c.Output) {
		return
	}
	truth := qdimacs.False
	var move []logic.Lit
	if c.Output == circuit.True {
		truth = qdimacs.True
		values := make([]bool, c.Len())
		c.Evaluate(values)
		for i, l := range c.Lits {
			v := logic.Var(i)
			if f.Occurs(v) && !f.Universal(v.Pos()) {
				move = append(move, v.Pos().NotIf(values[l.Node()] == l.Negative()))
			}
		}
	}
	f.Tally = &formula.Tally{ID: formula.NoTally}
	f.Decide(f.Moment(), truth, move)
	r.decidedBy = "constants"
}

func isConstant(l circuit.Lit) bool { return l == circuit.True || l == circuit.False }
