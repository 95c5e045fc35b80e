package expansion

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/sat"
)

// player looks for a move that wins all its subgames and makes all its goals true. The move assigns
// the variables of the workspace that no subgame binds.
type player struct {
	*workspace
	subgames []*subgame
	// goals are the subgames in which the opponent has no variable left. Each is a literal that
	// must be true, and is a constraint of the SAT solver.
	goals []circuit.Lit
	// abstraction is the player of the abstract game, whose winning moves are the candidate moves
	// of this player. It is nil before the first refinement. Until then, the SAT solver proposes
	// the candidate moves.
	abstraction *player
	// onCandidate, if set, is called for each candidate.
	onCandidate func()
}

// solve reports whether the player has a winning move. If so, the move is the solver's model.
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

// challenge reports whether the opponent defeats the candidate in a subgame. If so, it refines the
// abstraction by the opponent's answer.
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

// answerBySAT is answerByRecursion for a subgame of one block. The opponent is then one SAT solver,
// which is kept between candidates and takes each candidate as assumptions.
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

// assumptionFor returns the opponent's SAT literal for the candidate's value of s.free[i].
func (p *player) assumptionFor(s *subgame, i int) logic.Lit {
	value := p.encoder.Value(s.free[i].Pos())
	return s.opponent.encoder.Lit(s.freeInOpponent[i], circuit.Both).NotIf(!value)
}

// neededForWin finds a part of the winning move that wins by itself. The result is indexed by node,
// and is true for the variables of that part.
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
			// If the opponent is a single SAT solver, its unsatisfiable core shows which values of
			// the move defeat it. For any other opponent, all values count as needed.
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

// justify marks as needed the inputs that account for the value of their conjunction. A true
// conjunction needs all its inputs. A false conjunction needs one false input: one that is already
// needed if there is one, and otherwise the last.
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
