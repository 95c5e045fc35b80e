package reduce

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/sat/fraig"
	"qprep/qbcp"
)

// Sweeper merges the variables whose definitions compute the same function, and assigns
// those that are constant. Recovering the gates hashes them, which is congruence
// closure; simulation and SAT find the rest. The matrix implies each equivalence.
//
// See Biere, Fazekas, Fleury and Froleyks, "Clausal Congruence Closure" (SAT 2024).
type Sweeper struct{ f *formula.Formula }

// NewSweeper returns the technique for the propagator's formula.
func NewSweeper(propagator *qbcp.Propagator) *Sweeper { return &Sweeper{f: propagator.F} }

// Run works within the budget and reports whether it reached its fixed point.
func (s *Sweeper) Run() bool {
	const perLiteral = 150
	f := s.f
	if !f.Memory.Affords(int64(f.NumLiterals()) * perLiteral) {
		return false
	}
	version := f.Version()
	r := gate.Recovery{}.Recover(f)
	var vars []logic.Var
	named := make([]bool, r.Len())
	for v := range logic.Var(f.Vars()) {
		if f.Occurs(v) {
			vars = append(vars, v)
			named[r.Lits[v].Node()] = true
		}
	}
	equal := fraig.Sweep(r.Graph, func(n circuit.Node) bool { return named[n] }, f.Meter)
	// holders has, by node, the literal of the formula that stands for it.
	holders := slices.Repeat([]logic.Lit{logic.NoLit}, r.Len())
	var units []logic.Lit
	for _, v := range vars {
		function := equal.Of(r.Lits[v])
		l := v.Pos().NotIf(function.Negative())
		holder := &holders[function.Node()]
		switch {
		case f.Decided() || f.Meter.Interrupted():
			return false
		case function.Node() == circuit.False.Node():
			units = append(units, l.Not())
		case *holder == logic.NoLit:
			*holder = l
		default:
			equate(f, l, *holder, nil)
			if represents(f, l, *holder) {
				*holder = l
			}
		}
	}
	f.Fix(units...)
	return f.Version() == version && !f.Meter.Spent()
}
