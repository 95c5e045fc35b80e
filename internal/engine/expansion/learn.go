package expansion

// This file generalises the opponent's answers into strategies. Any functions of the earlier moves
// are a sound refinement, so a bad guess costs only time.

import (
	"math/bits"
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/engine/decision"
)

// samplesPerBatch is the number of answers from which decision trees are learnt. A larger batch
// gives better trees, but gives them later. One batch fills one word of a column.
const samplesPerBatch = 64

// generalise returns the opponent's strategies by which the abstraction is refined after the
// opponent has defeated a candidate move with answer. The first strategy plays the constant values
// of answer.
func (p *player) generalise(s *subgame, answer []bool) []strategy {
	strategies := []strategy{constantStrategy(answer)}
	s.answers++
	s.learner.record(p.workspace, s, answer)
	if p.constantsOnly {
		return strategies
	}
	if s.learner.candidates.Count >= samplesPerBatch {
		learnt := s.learner.fit(p.workspace, s)
		strategies = append(strategies, learnt)
		if p.matchesGates {
			strategies = appendIfFound(strategies, s.learner.matchingGates(p.workspace, s, learnt))
		}
	}
	if s.guess != nil {
		strategies = appendIfFound(strategies, p.guidedStrategy(s, answer))
	}
	// The search for gates that the answer's variables copy takes a pass over the subgame. So it
	// runs less often as the number of answers grows.
	isDue := s.answers <= 4 || bits.OnesCount(uint(s.answers)) == 1
	if len(s.blocks) == 1 && isDue {
		strategies = appendIfFound(strategies, p.copyingStrategy(s, answer))
	}
	return strategies
}

func appendIfFound(strategies []strategy, found strategy) []strategy {
	if found == nil {
		return strategies
	}
	return append(strategies, found)
}

func constantStrategy(answer []bool) strategy {
	constants := make(strategy, len(answer))
	for i, value := range answer {
		constants[i] = circuit.Constant(value)
	}
	return constants
}

// learner collects the candidates and the opponent's answers in one subgame, and fits a decision
// tree to each variable of the answer.
type learner struct {
	// candidates has one row for each candidate move, and one column for each free variable of the
	// subgame.
	candidates decision.Samples
	// answers and trees have one entry for each variable of the opponent's first block.
	answers []decision.Column
	trees   []*decision.Tree
}

// record adds the current candidate and its answer to the batch.
func (l *learner) record(w *workspace, s *subgame, answer []bool) {
	if l.trees == nil {
		l.candidates.Features = make([]decision.Column, len(s.free))
		l.answers = make([]decision.Column, len(answer))
		l.trees = make([]*decision.Tree, len(answer))
	}
	for i, n := range s.free {
		l.candidates.Features[i].Set(l.candidates.Count, w.encoder.Value(n.Pos()))
	}
	for i, value := range answer {
		l.answers[i].Set(l.candidates.Count, value)
	}
	w.meter.Add(len(s.free) + len(answer))
	l.candidates.Count++
}

// fit learns a strategy from the current batch of samples, and starts a new batch. For each
// candidate move in the batch, the strategy reproduces the opponent's answer.
func (l *learner) fit(w *workspace, s *subgame) strategy {
	features := make([]circuit.Lit, len(s.free))
	for i, n := range s.free {
		features[i] = n.Pos()
	}
	learnt := make(strategy, len(l.answers))
	for i, wanted := range l.answers {
		l.trees[i] = l.trees[i].Fit(l.candidates, wanted, w.meter)
		learnt[i] = l.trees[i].Function(w.graph, features)
	}
	l.candidates.Count = 0
	return learnt
}

// copyingStrategy tries to guess functions for the opponent from a single answer, in a subgame of
// one block. It returns nil if it finds none.
//
// Suppose that the answer wins because its variable u equals a gate g over the earlier moves. The
// win then rests on both u ∧ ¬g and ¬u ∧ g being false. Where copyingStrategy sees this pattern, it
// takes g as the function of u. Decision trees would need many samples to find g.
func (p *player) copyingStrategy(s *subgame, answer []bool) strategy {
	values, readsAnswer := p.evaluate(s, answer)
	p.meter.Add(p.graph.Len()/8 + 8*len(s.cone))

	// conjunction is a gate over a literal of the answer and a literal of the earlier moves.
	type conjunction struct{ own, earlier circuit.Lit }
	mustBeFalse := map[conjunction]bool{}
	copied := map[circuit.Node]circuit.Lit{}
	needed := make([]bool, p.graph.Len())
	needed[s.goal.Node()] = true
	for _, n := range slices.Backward(s.cone) {
		if !needed[n] {
			continue
		}
		inputs := p.graph.Inputs(n)
		justify(inputs, values, needed)
		if len(inputs) != 2 || values[n] {
			continue
		}
		for i, own := range inputs {
			earlier := inputs[1-i]
			isAnswerVariable := readsAnswer[own.Node()] && p.graph.IsVariable(own.Node())
			if !isAnswerVariable || readsAnswer[earlier.Node()] {
				continue
			}
			mustBeFalse[conjunction{own: own, earlier: earlier}] = true
			if mustBeFalse[conjunction{own: own.Not(), earlier: earlier.Not()}] {
				copied[own.Node()] = earlier.NotIf(!own.Negative())
			}
		}
	}
	if len(copied) == 0 {
		return nil
	}
	copying := constantStrategy(answer)
	for i, n := range s.blocks[0] {
		if function, found := copied[n]; found {
			copying[i] = function
		}
	}
	return copying
}

// evaluate returns the values of a subgame's nodes under the candidate and an answer. It also
// marks the nodes that depend on the answer.
func (p *player) evaluate(s *subgame, answer []bool) (values circuit.Values, readsAnswer []bool) {
	values = make(circuit.Values, p.graph.Len())
	readsAnswer = make([]bool, p.graph.Len())
	for _, n := range s.free {
		values[n] = p.encoder.Value(n.Pos())
	}
	for i, n := range s.blocks[0] {
		values[n] = answer[i]
		readsAnswer[n] = true
	}
	isMarked := func(l circuit.Lit) bool { return readsAnswer[l.Node()] }
	for _, n := range s.cone {
		if inputs := p.graph.Inputs(n); len(inputs) > 0 {
			values[n] = allHold(values, inputs)
			readsAnswer[n] = slices.ContainsFunc(inputs, isMarked)
		}
	}
	return values, readsAnswer
}
