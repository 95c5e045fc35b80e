package reduce

// SAT sweeping (sweep) merges variables whose definitions compute the same function, and assigns
// variables whose definitions are constant. The gates are recovered into a hashed circuit, which
// amounts to congruence closure. Random simulation proposes further pairs, and SAT proves them.
//
// Example: if x = a ∧ (b ∧ c) and y = (a ∧ b) ∧ c, then x and y are merged.
//
// Soundness: the matrix implies each equivalence. The outer variable stays, as in equiv.go.
//
// Cost: linear for the circuit, and a SAT call for each proposed pair. It is a global pass with a
// budget, and also runs between expansions, which create many equal copies.
//
// See Biere, Fazekas, Fleury and Froleyks, "Clausal Congruence Closure" (SAT 2024).

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/sat/fraig"
	"qprep/qbcp"
)

// Sweeper recovers gates from the clauses, and uses SAT sweeping to merge the gates that compute
// the same function.
type Sweeper struct{ f *formula.Formula }

// NewSweeper returns a value whose Run method applies SAT sweeping to the propagator's formula.
func NewSweeper(propagator *qbcp.Propagator) *Sweeper { return &Sweeper{f: propagator.F} }

// Run merges equivalent gates, as far as the work budget allows. It returns true if it reached a
// fixed point, so that another call would change nothing.
func (s *Sweeper) Run() bool {
	const bytesPerLiteral = 150
	f := s.f
	if !f.Memory.Affords(int64(f.NumLiterals()) * bytesPerLiteral) {
		return false
	}
	version := f.Version()
	recovered := gate.Recovery{}.Recover(f)
	var vars []logic.Var
	hasVariable := make([]bool, recovered.Len()) // by node
	for v := range logic.Var(f.Vars()) {
		if f.Occurs(v) {
			vars = append(vars, v)
			hasVariable[recovered.Lits[v].Node()] = true
		}
	}
	equal := fraig.Sweep(recovered.Graph, func(n circuit.Node) bool { return hasVariable[n] }, f.Meter)

	// representatives gives, for each node of the recovered circuit, a literal of the formula that
	// equals the node. The entry is NoLit until such a literal is found.
	representatives := slices.Repeat([]logic.Lit{logic.NoLit}, recovered.Len())
	var units []logic.Lit
	for _, v := range vars {
		if f.Decided() || f.Meter.Interrupted() {
			return false
		}
		function := equal.Of(recovered.Lits[v])
		node := function.Node()
		l := v.Pos().NotIf(function.Negative())
		switch {
		case node == circuit.False.Node():
			units = append(units, l.Not())
		case representatives[node] == logic.NoLit:
			representatives[node] = l
		default:
			equate(f, l, representatives[node], nil)
			if represents(f, l, representatives[node]) {
				representatives[node] = l
			}
		}
	}
	f.Fix(units...)
	return f.Version() == version && !f.Meter.Spent()
}
