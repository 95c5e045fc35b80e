package expansion

// This file finds strategies that set each of the opponent's variables equal to a gate over the
// earlier moves. The gates are either suggested by the caller, or found by simulating the circuit
// on a batch of candidate moves.

import (
	"math/bits"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
)

// useGuess hands Options.Guess to the outermost subgame, if that is a subgame of one block.
func (e *Engine) useGuess(guess circuit.Image) {
	if len(e.subgames) != 1 || len(e.blocks) != 2 {
		return
	}
	guessFor := map[circuit.Node]circuit.Lit{}
	for _, n := range e.blocks[1] {
		if guess[n] != circuit.NoLit {
			guessFor[e.image[n].Node()] = e.image.Of(guess[n])
		}
	}
	s := e.subgames[0]
	for _, n := range s.blocks[0] {
		function, isGuessed := guessFor[n]
		// A guessed function is usable only if it lies in the subgame's cone, because no other node
		// is evaluated.
		_, inCone := slices.BinarySearch(s.cone, function.Node())
		if !isGuessed || !inCone {
			function = circuit.NoLit
		}
		s.guess = append(s.guess, function)
	}
}

// guidedStrategy returns a strategy that defeats the current candidate, and follows the subgame's
// guess for as many variables as it can. The other variables play constants. It assumes the guessed
// values, and drops the assumptions of each unsatisfiable core. It returns nil if the meter runs out.
func (p *player) guidedStrategy(s *subgame, answer []bool) strategy {
	values, _ := p.evaluate(s, answer)
	p.meter.Add(p.graph.Len()/8 + 4*len(s.cone))
	var candidate, guessed []logic.Lit
	for i := range s.free {
		candidate = append(candidate, p.assumptionFor(s, i))
	}
	for i, function := range s.guess {
		if function != circuit.NoLit {
			l := s.opponent.encoder.Lit(s.moveInOpponent[i], circuit.Both)
			guessed = append(guessed, l.NotIf(!values.Holds(function)))
		}
	}
	solver := s.opponent.solver
	inCore := func(l logic.Lit) bool {
		_, found := slices.BinarySearch(solver.Core(), l)
		return found
	}
	// The assumptions in candidate are satisfiable by themselves. So each unsatisfiable core
	// contains a literal of guessed, and the loop ends.
	for {
		result := solver.Solve(slices.Concat(candidate, guessed)...)
		if result == logic.Open {
			return nil
		}
		if result == logic.True {
			break
		}
		guessed = slices.DeleteFunc(guessed, inCore)
	}
	guided := constantStrategy(s.opponent.values(s.moveInOpponent))
	for i, function := range s.guess {
		if function != circuit.NoLit && circuit.Constant(values.Holds(function)) == guided[i] {
			guided[i] = function
		}
	}
	return guided
}

// matchingGates simulates the circuit on a full batch of candidate moves. For each variable of the
// opponent, it looks for a gate whose values equal the variable's values in the opponent's answers.
// It returns a copy of the learnt strategy in which these gates replace the decision trees, or nil
// if it found no such gate.
func (l *learner) matchingGates(w *workspace, s *subgame, learnt strategy) strategy {
	gateWith := l.simulate(w, s)
	var matched strategy
	for i, answers := range l.answers {
		gate, found := gateWith[answers[0]]
		// A learnt function that is only a variable or a constant is kept, since no gate is
		// simpler.
		if !found || !w.graph.IsGate(learnt[i].Node()) {
			continue
		}
		if matched == nil {
			matched = slices.Clone(learnt)
		}
		matched[i] = gate
	}
	return matched
}

// simulate returns a literal for each pattern of values that a gate over the free variables takes in
// the batch. It leaves out nearly constant patterns, which too many gates share by chance.
func (l *learner) simulate(w *workspace, s *subgame) map[uint64]circuit.Lit {
	const fewestOfEachValue = 6
	w.meter.Add(w.graph.Len()/8 + 4*len(s.cone))
	patterns := make([]uint64, w.graph.Len())
	isOuter := make([]bool, w.graph.Len())
	for i, n := range s.free {
		patterns[n] = l.candidates.Features[i][0]
		isOuter[n] = true
	}
	gateWith := map[uint64]circuit.Lit{}
	for _, n := range s.cone {
		if !w.graph.IsGate(n) {
			continue
		}
		isOuter[n] = true
		patterns[n] = ^uint64(0)
		for _, input := range w.graph.Inputs(n) {
			isOuter[n] = isOuter[n] && isOuter[input.Node()]
			patterns[n] &= patterns[input.Node()] ^ -uint64(input&1)
		}
		trues := bits.OnesCount64(patterns[n])
		_, isKnown := gateWith[patterns[n]]
		if isOuter[n] && !isKnown && min(trues, samplesPerBatch-trues) >= fewestOfEachValue {
			gateWith[patterns[n]] = n.Pos()
			gateWith[^patterns[n]] = n.Neg()
		}
	}
	return gateWith
}
