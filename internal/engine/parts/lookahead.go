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

// lookAhead chooses the variable on which to split a formula. It propagates both values of each
// candidate variable, and picks the candidate for which both values shorten many clauses. A
// variable with a failed literal is picked at once, because one of its two branches is already
// decided.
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

// literalWeights returns a weight for each literal: the sum of 1/size² over the clauses that
// contain the literal. A literal in short clauses gets a high weight, because falsifying it brings
// these clauses close to being unit.
func literalWeights(f *formula.Formula) []float64 {
	weights := make([]float64, 2*f.Vars())
	for c := range f.Clauses() {
		for _, l := range f.Lits(c) {
			weights[l] += 1 / float64(f.Size(c)*f.Size(c))
		}
	}
	return weights
}

// mostPromisingFirst returns the candidates for splitting as variables of f. They are sorted by the
// product of the weights of their two literals, largest first. The order matters because the
// look-ahead may run out of budget before it has probed all candidates.
func mostPromisingFirst(f *formula.Formula, candidates []qdimacs.Var, weights []float64) []logic.Var {
	vars := make([]logic.Var, len(candidates))
	for i, number := range candidates {
		vars[i], _ = f.Names.Lookup(number)
	}
	promise := func(v logic.Var) float64 { return weights[v.Pos()] * weights[v.Neg()] }
	slices.SortStableFunc(vars, func(a, b logic.Var) int { return cmp.Compare(promise(b), promise(a)) })
	return vars
}
