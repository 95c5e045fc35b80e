package parts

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

// lookAhead chooses the variable to cut on. It propagates both values of each candidate, and takes
// the candidate whose values both shorten many clauses. A variable with a failed literal is chosen
// at once, because one of its two branches is already decided.
func lookAhead(
	p *problem.Problem, candidates []qdimacs.Var, meter *work.Meter, account *work.Memory,
) (qdimacs.Var, error) {
	f, _, err := formula.Load(problem.OfClauses(&p.Formula), formula.Config{Memory: account}, meter)
	if err != nil {
		return 0, err
	}
	defer f.Memory.Release()
	if f.Decided() {
		return candidates[0], nil
	}
	weights := literalWeights(f)
	vars := mostPromisingFirst(f, candidates, weights)
	prober := (&qbcp.Propagator{F: f}).Prober()
	best := vars[0]
	bestScore := 0.0
	f.Meter.Allow(work.Ticks(f.NumLiterals()+tuning.BaseSize) * tuning.LookAheadTicks)
	for _, v := range vars {
		if f.Meter.Spent() {
			break
		}
		score := 1.0
		for _, l := range v.Lits() {
			prober.Begin(f.Level(l), formula.NoRef)
			prober.Assume(l)
			if !prober.Propagate() {
				return f.Names.Of(l).Var(), nil
			}
			shortened := 1.0
			for _, implied := range prober.Trail() {
				shortened += weights[implied.Not()]
			}
			score *= shortened
		}
		if score > bestScore {
			best = v
			bestScore = score
		}
	}
	return f.Names.Of(best.Pos()).Var(), nil
}

// literalWeights returns, for each literal, the sum of 1/size² over the clauses that contain it.
// So falsifying a literal counts most where that leaves a short clause.
func literalWeights(f *formula.Formula) []float64 {
	weights := make([]float64, 2*f.Vars())
	for c := range f.Clauses() {
		for _, l := range f.Lits(c) {
			weights[l] += 1 / float64(f.Size(c)*f.Size(c))
		}
	}
	return weights
}

// mostPromisingFirst returns the candidates as variables of f, ordered by the product of the weights
// of their two literals. The budget may not suffice to probe all of them.
func mostPromisingFirst(f *formula.Formula, candidates []qdimacs.Var, weights []float64) []logic.Var {
	vars := make([]logic.Var, len(candidates))
	for i, number := range candidates {
		vars[i], _ = f.Names.Lookup(number)
	}
	promise := func(v logic.Var) float64 { return weights[v.Pos()] * weights[v.Neg()] }
	slices.SortStableFunc(vars, func(a, b logic.Var) int { return cmp.Compare(promise(b), promise(a)) })
	return vars
}
