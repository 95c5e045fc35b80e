package driver

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// lookAhead returns the variable of a block whose two values both shorten the most clauses. Those that become
// short count most, and so do the ones that propagation goes on to shorten.
func lookAhead(meter *work.Meter, in *problem.Problem, block qdimacs.Block) (qdimacs.Var, error) {
	f, _, err := formula.Load(problem.OfClauses(&in.Formula), formula.Config{}, meter)
	if err != nil || f.Decided() {
		return block.Vars[0], err
	}
	weights := make([]float64, 2*f.Vars())
	for c := range f.Clauses() {
		for _, l := range f.Lits(c) {
			weights[l] += 1 / float64(f.Size(c)*f.Size(c))
		}
	}
	candidates := make([]logic.Var, len(block.Vars))
	for i, number := range block.Vars {
		candidates[i], _ = f.Names.Lookup(number)
	}
	slices.SortStableFunc(candidates, func(a, b logic.Var) int {
		return cmp.Compare(weights[b.Pos()]*weights[b.Neg()], weights[a.Pos()]*weights[a.Neg()])
	})
	prober := (&qbcp.Propagator{F: f}).Prober()
	best := candidates[0]
	most := 0.0
	f.Meter.Allow(work.Ticks(f.NumLiterals()+tuning.BaseSize) * tuning.LookAheadTicks)
	for i := 0; i < len(candidates) && !f.Meter.Spent(); i++ {
		score := 1.0
		for _, l := range candidates[i].Lits() {
			prober.Begin(f.Level(l), formula.NoRef)
			prober.Assume(l)
			// A failed literal costs no part.
			if !prober.Propagate() {
				return f.Names.Of(l).Var(), nil
			}
			shortened := 1.0
			for _, k := range prober.Trail() {
				shortened += weights[k.Not()]
			}
			score *= shortened
		}
		if score > most {
			best = candidates[i]
			most = score
		}
	}
	return f.Names.Of(best.Pos()).Var(), nil
}
