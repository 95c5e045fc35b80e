package expansion

// This file generalises the opponent's counter-moves into strategies, which give each variable a
// function of the earlier moves. Refining by any such functions is sound, so badly chosen functions
// only cost time.

import (
	"math/bits"
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/engine/decision"
)

// samplesPerBatch is the number of the opponent's counter-moves that are collected before decision
// trees are fitted to them. A larger batch gives better trees, but gives them later. With 64
// samples, the values of one variable fit in one machine word.
const samplesPerBatch = 64

// generalise is called after the opponent has defeated a candidate move with the counter-move
// `answer`. It returns strategies of the opponent, by which the caller refines the abstraction. The
// first strategy plays the counter-move itself. The other strategies are guessed functions of the
// earlier moves.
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
	// copyingStrategy takes a full pass over the subgame, which is expensive. So it runs only for
	// the opponent's first four answers, and later whenever the number of answers is a power of
	// two.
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

// learner collects pairs of a candidate move and the opponent's counter-move in one subgame. For
// each variable of the counter-move, it fits a decision tree that predicts the variable's value
// from the candidate move.
type learner struct {
	// candidates has one row for each candidate move, and one column for each free variable of the
	// subgame.
	candidates decision.Samples
	// answers[i] holds the values that the opponent has played for variable i of its first block.
	// trees[i] is the decision tree that was fitted to these values.
	answers []decision.Column
	trees   []*decision.Tree
}

// record stores one training sample for the decision trees: the current candidate move, and the
// opponent's answer that defeated the move.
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

// copyingStrategy tries to guess functions for the opponent from the single counter-move `answer`.
// The subgame must have only one block. The result is nil if no function is found.
//
// It looks for a variable u of the counter-move and a gate g over the earlier moves, such that the
// counter-move wins because both u ∧ ¬g and ¬u ∧ g are false. Together these two conditions say
// that u = g, so g is taken as the function of u. Decision trees would need many samples to find g.
func (p *player) copyingStrategy(s *subgame, answer []bool) strategy {
	values, readsAnswer := p.evaluate(s, answer)
	p.meter.Add(p.graph.Len()/8 + 8*len(s.cone))

	// conjunction is an AND gate with the two inputs `own` and `earlier`. `own` is a literal of the
	// opponent's counter-move, and `earlier` depends only on earlier moves.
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

// evaluate returns the values of a subgame's nodes when the player makes the current candidate move
// and the opponent replies with `answer`. readsAnswer is true for each node that depends on a
// variable of the reply.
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
