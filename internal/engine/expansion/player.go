package expansion

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/sat"
)

// player searches for one move that wins every game in `subgames` and makes every literal in
// `goals` true. The move assigns all variables of the player's graph, except for the variables that
// a subgame quantifies.
type player struct {
	*workspace
	subgames []*subgame
	// goals lists literals that the player's move must make true. Each is what remains of a subgame
	// in which the opponent has no variable left. The SAT solver has each goal as a constraint.
	goals []circuit.Lit
	// abstraction proposes this player's candidate moves. It is a player in a simpler game, where
	// the opponent may use only the counter-moves and strategies found so far. It is nil before the
	// first refinement. Until then, the SAT solver proposes the candidate moves.
	abstraction *player
	// onCandidate, if not nil, is called each time that the player has found a candidate move.
	onCandidate func()
}

// solve reports whether the player has a winning move. If so, the move can be read from the model
// of the player's SAT solver.
func (p *player) solve() logic.Value {
	for {
		if found := p.findCandidate(); found != logic.True {
			return found
		}
		if p.onCandidate != nil {
			p.onCandidate()
		}
		defeated := logic.False
		for i := len(p.subgames) - 1; i >= 0 && defeated == logic.False; i-- {
			defeated = p.challenge(p.subgames[i])
		}
		if defeated != logic.True {
			return -defeated
		}
	}
}

func (p *player) findCandidate() logic.Value {
	switch {
	case p.meter.Spent() || !p.recount():
		return logic.Open
	case p.abstraction == nil:
		return p.solver.Solve(p.assumptions...)
	default:
		return p.abstraction.solve()
	}
}

// challenge reports whether the opponent has a counter-move that defeats the current candidate move
// in the subgame s. If so, it refines the player's abstraction by that counter-move.
func (p *player) challenge(s *subgame) logic.Value {
	var defeated logic.Value
	var answer []bool
	if len(s.blocks) == 1 {
		defeated, answer = p.answerBySAT(s)
	} else {
		defeated, answer = p.answerByRecursion(s)
	}
	if defeated != logic.True {
		return defeated
	}
	p.refinements++
	strategies := p.generalise(s, answer)
	if p.abstraction == nil {
		p.abstraction = &player{workspace: p.workspace}
	}
	for _, strategy := range strategies {
		p.abstraction.refine(s, strategy)
	}
	return logic.True
}

// answerByRecursion substitutes the candidate move into a subgame, and solves the result with a new
// player for the opponent. It returns whether the opponent wins, and the opponent's first move.
func (p *player) answerByRecursion(s *subgame) (logic.Value, []bool) {
	opponent := &player{workspace: p.newWorkspace(sat.New(p.meter))}
	candidate := func(n circuit.Node) circuit.Lit { return circuit.Constant(p.encoder.Value(n.Pos())) }
	move := opponent.join(p.workspace, s, candidate, true)
	wins := opponent.solve()
	p.bytes -= opponent.counted
	return wins, opponent.values(move)
}

// answerBySAT looks for the opponent's counter-move to the current candidate move, in a subgame
// that has only one block. It returns whether there is a counter-move, and that move. It uses one
// incremental SAT solver for the subgame, and passes each candidate move as assumptions.
func (p *player) answerBySAT(s *subgame) (logic.Value, []bool) {
	if s.opponent == nil {
		opponent := &player{workspace: p.newWorkspace(sat.New(p.meter))}
		newVariable := func(circuit.Node) circuit.Lit {
			l := opponent.graph.Variable(0)
			s.freeInOpponent = append(s.freeInOpponent, l)
			return l
		}
		s.moveInOpponent = opponent.join(p.workspace, s, newVariable, true)
		s.opponent = opponent.workspace
	}
	assumptions := make([]logic.Lit, len(s.free))
	for i := range s.free {
		assumptions[i] = p.assumptionFor(s, i)
	}
	p.meter.Add(2 * (len(s.freeInOpponent) + len(s.moveInOpponent)))
	wins := s.opponent.solver.Solve(assumptions...)

	// The opponent's SAT solver and graph are kept for as long as the player exists. So their
	// memory is added to the player's memory count.
	before := s.opponent.counted
	s.opponent.recount()
	growth := s.opponent.counted - before
	p.opponentBytes += growth
	p.counted += growth
	return wins, s.opponent.values(s.moveInOpponent)
}

// assumptionFor returns a literal of the opponent's SAT solver. The literal says that the free
// variable s.free[i] has its value from the current candidate move.
func (p *player) assumptionFor(s *subgame, i int) logic.Lit {
	value := p.encoder.Value(s.free[i].Pos())
	return s.opponent.encoder.Lit(s.freeInOpponent[i], circuit.Both).NotIf(!value)
}

// neededForWin marks some variables of the winning move. The move still wins if any of the unmarked
// variables change their values. The result is indexed by node.
func (p *player) neededForWin() []bool {
	needed := make([]bool, p.graph.Len())
	var last circuit.Node
	for _, goal := range p.goals {
		needed[goal.Node()] = true
		last = max(last, goal.Node())
	}
	values := make(circuit.Values, p.graph.Len())
	for n := circuit.Node(1); n <= last; n++ {
		if p.graph.IsGate(n) {
			values[n] = allHold(values, p.graph.Inputs(n))
		} else {
			values[n] = p.encoder.Value(n.Pos())
		}
	}
	p.meter.Add(4 * int(last))
	for _, s := range p.subgames {
		for i, n := range s.free {
			// Only some values of the winning move are needed to leave the opponent without an
			// answer. If a single SAT call showed that there is no answer, the needed values are
			// those in the call's unsatisfiable core. A subgame that was solved recursively has no
			// core, so all values that it reads count as needed.
			inCore := true
			if s.opponent != nil {
				_, inCore = slices.BinarySearch(s.opponent.solver.Core(), p.assumptionFor(s, i))
			}
			needed[n] = needed[n] || inCore
		}
	}
	for n := last; n > 0; n-- {
		if needed[n] {
			justify(p.graph.Inputs(n), values, needed)
		}
	}
	return needed
}

func allHold(values circuit.Values, lits []circuit.Lit) bool {
	return !slices.ContainsFunc(lits, func(l circuit.Lit) bool { return !values.Holds(l) })
}

// justify sets `needed` for the inputs of an AND gate that explain the gate's value. If the gate is
// true, all inputs are needed. If the gate is false, one false input is enough. justify then
// prefers a false input that is already marked as needed, and otherwise takes the last false input.
func justify(inputs []circuit.Lit, values circuit.Values, needed []bool) {
	chosen := inputs
	for i, l := range inputs {
		if !values.Holds(l) {
			chosen = inputs[i : i+1]
			if needed[l.Node()] {
				break
			}
		}
	}
	for _, l := range chosen {
		needed[l.Node()] = true
	}
}
