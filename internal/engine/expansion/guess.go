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

// useGuess stores the functions from Options.Guess in the subgame of the inner block, where
// refinement will try them. It does nothing unless the circuit has exactly two blocks.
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
		// A guessed function is usable only if its node is in the fanin cone of the subgame's goal,
		// because the engine computes the values of only these nodes.
		_, inCone := slices.BinarySearch(s.cone, function.Node())
		if !isGuessed || !inCone {
			function = circuit.NoLit
		}
		s.guess = append(s.guess, function)
	}
}

// guidedStrategy returns a strategy for the opponent that defeats the current candidate move. As
// many variables as possible play their guessed functions from s.guess, and the other variables
// play constants. To find these variables, a SAT solver assumes the values of all guessed
// functions, and drops the assumptions in each unsatisfiable core. The result is nil if the meter
// runs out.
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
	// The loop removes assumptions from `guessed` until the SAT call succeeds. The assumptions in
	// `candidate` are satisfiable by themselves, so every unsatisfiable core contains a literal of
	// `guessed`. Each round thus removes a literal, and the loop ends.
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
		// The variable keeps its decision tree if no gate matches. It also keeps the tree if the
		// tree is just a variable or a constant, because a matching gate would not be simpler.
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

// simulate evaluates the gates that read only the subgame's free variables, on the 64 most recent
// candidate moves. It returns a map from each resulting 64-bit pattern to a literal with that
// pattern. It leaves out nearly constant patterns, because too many gates share such a pattern by
// chance.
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
