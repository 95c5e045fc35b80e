package portfolio

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/core/circuit"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
	"qprep/internal/evidence/certificate"
	"qprep/qdimacs"
	"slices"
)

// Certify sets the Certificate, and reports whether the meter and the memory let it.
func (v *Verdict) Certify(meter *work.Meter, maxBytes int64) bool {
	b := certificate.NewBuilder(v.Moment, v.Truth, meter)
	v.Certificate = b
	b.Refute = func(c circuit.Circuit, source []logic.Var, g *circuit.Graph, functions circuit.Image) bool {
		outcome := refute(c, meter, maxBytes)
		return outcome.Truth == qdimacs.False && outcome.Functions.Through(logic.Extend(source, c.Len()), c.IsVariable, g, functions) != nil
	}
	switch {
	case v.Engine == "":
	case v.Game != nil:
		if v.Functions.Through(v.Game.Source, func(logic.Var) bool { return true }, b.Graph, b.Functions) == nil ||
			v.Incomplete && !completeLastBlock(v.Game, b) {
			return false
		}
	default:
		functions := v.Functions.Through(logic.Extend(slices.Clone(v.Vars), v.Len()), v.IsVariable, b.Graph, b.Functions)
		if functions == nil {
			return false
		}
		// Defined variables get their gates, if they are the winner's.
		if v.Truth == qdimacs.True {
			b.Graph.Compose(v.Graph, functions)
			for x, l := range v.Lits {
				if b.Wins(logic.Var(x)) {
					b.Functions[x] = functions.Of(l)
				}
			}
		}
	}
	return !meter.Stopped() && b.Finish()
}

// refute solves a false circuit for the sake of its functions. Expansion is quicker, but its interpolants are several
// times larger and harder to check than what the search derives. So the search gets the first try.
func refute(c circuit.Circuit, meter *work.Meter, maxBytes int64) (outcome game.Outcome) {
	meter.Within(tuning.RefutationTicks, func() { outcome = search.NewOnCircuit(c, meter, true).Solve() })
	if outcome.Truth == qdimacs.Unknown {
		outcome = expansion.New(c, meter, expansion.Options{MaxBytes: maxBytes, Certify: true}).Solve()
	}
	return outcome
}

// completeLastBlock gives the last universal block its functions, after refinement by expansion.
func completeLastBlock(g *game.Game, b *certificate.Builder) bool {
	levels, clauses := make([]logic.Level, len(b.Functions)), make([][]logic.Lit, len(g.Clauses))
	for v, x := range g.Source {
		levels[x] = g.Levels[v]
	}
	for i, clause := range g.Clauses {
		for _, l := range clause {
			clauses[i] = append(clauses[i], g.Source[l.Var()].Pos().NotIf(l.Negative()))
		}
	}
	return b.Complete(clauses, func(x logic.Var) logic.Level { return levels[x] }, logic.Level(len(g.Blocks)-2))
}
