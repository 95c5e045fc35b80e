package expansion

import (
	"qprep/internal/circuit"
	"qprep/internal/engine/decision"
)

// samplesPerBatch trades how soon a strategy is learnt against how much it rests on.
const samplesPerBatch = 64

// learner collects the opponent's answers to the candidates in one subgame, and fits a
// decision tree to each variable of the answer.
type learner struct {
	// candidates has the free variables as features, and answers has the opponent's.
	candidates decision.Samples
	answers    []decision.Column
	trees      []*decision.Tree
}

// strategy records an answer, and returns the strategies to refine by: the answer itself,
// and at the end of a batch what was learnt.
func (l *learner) strategy(b *matrix, s *subgame, answer []bool) [][]circuit.Lit {
	if l.trees == nil {
		l.candidates.Features = make([]decision.Column, len(s.free))
		l.answers = make([]decision.Column, len(answer))
		l.trees = make([]*decision.Tree, len(answer))
	}
	constants := make([]circuit.Lit, len(answer))
	for i, n := range s.free {
		l.candidates.Features[i].Set(l.candidates.Count, b.encoder.Value(n.Pos()))
	}
	for i, value := range answer {
		constants[i] = constant(value)
		l.answers[i].Set(l.candidates.Count, value)
	}
	b.meter.Add(len(s.free) + len(answer))
	l.candidates.Count++
	if l.candidates.Count < samplesPerBatch || b.constantsOnly {
		return [][]circuit.Lit{constants}
	}
	functions := make([]circuit.Lit, len(answer))
	features := make([]circuit.Lit, len(s.free))
	for i, n := range s.free {
		features[i] = n.Pos()
	}
	for i, wanted := range l.answers {
		l.trees[i] = l.trees[i].Fit(l.candidates, wanted, b.meter)
		functions[i] = l.trees[i].Function(b.graph, features)
	}
	l.candidates.Count = 0
	return [][]circuit.Lit{constants, functions}
}
