package schedule

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/qdimacs"
)

// ToCircuit returns the formula as a circuit for a circuit solver, with its size. It calls simplify to run the
// techniques on clauses. These can blur the gates, so their work is undone unless the result looks easier.
func (r *Run) ToCircuit(simplify func()) (gate.Recovered, formula.Counts) {
	r.BreakSymmetries()
	f := r.F
	first := r.given
	if first == nil || f.Decided() || !folded(first.Graph) {
		first = new(r.allGates())
	}
	r.settleConstant(*first)
	if r.unencoded && !f.Decided() {
		return *first, plainCounts(first.Circuit)
	}
	if r.Over() {
		return *first, f.Counts()
	}
	start := r.checkpoint()
	simplify()
	// Without time to find its gates, the result would be larger than the input.
	if last := r.allGates(); f.Decided() || !f.Meter.Stopped() {
		r.settleConstant(last)
		if f.Decided() || f.Expanded() || circuitHardness(last.Circuit) <= circuitHardness(first.Circuit) {
			f.Commit(start.snapshot)
			return last, f.Counts()
		}
	}
	r.goBack(start)
	return *first, f.Counts()
}

// settleConstant decides the formula if its circuit has folded to a constant. Any move
// then wins, with the values that it gives to the gates.
func (r *Run) settleConstant(c gate.Recovered) {
	f := r.F
	if f.Decided() || c.Output.Node() != circuit.False.Node() {
		return
	}
	var move []logic.Lit
	values := make([]bool, c.Len())
	c.Evaluate(values)
	for v, l := range c.Lits {
		if v := logic.Var(v); c.Output == circuit.True && f.Occurs(v) && !f.Universal(v.Pos()) {
			move = append(move, v.Pos().NotIf(values[l.Node()] == l.Negative()))
		}
	}
	f.Decide(f.Moment(), qdimacs.Truth(logic.ValueOf(c.Output == circuit.True)), move)
}
