// Package expansion is recursive counterexample-guided expansion on a hashed circuit,
// after Janota, Klieber, Marques-Silva and Clarke, "Solving QBF with Counterexample
// Guided Refinement" (SAT 2012), with strategies learnt from the counterexamples, after
// Janota, "Towards Generalization in QBF Solving via Machine Learning" (AAAI 2018).
//
// A player looks for a move that wins several subgames at once. It finds candidates in
// an abstraction, a game with one alternation fewer in which the opponent is held to the
// answers seen so far. An answer that beats a candidate is added to the abstraction.
package expansion

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
)

// run is what all players of one call share.
type run struct {
	meter       *work.Meter
	refinements int
	// maxBytes is the memory that the matrices may take, and bytes what they took when last counted.
	maxBytes, bytes int64
}

// matrix is a graph with the SAT solver that a player and all its abstractions share.
type matrix struct {
	*run
	graph   *circuit.Graph
	solver  *sat.Solver
	encoder *tseitin.Encoder
	// record is set if functions may be wanted.
	record *record
	// constantsOnly tells that the opponent's answers are taken as they are.
	constantsOnly bool
	// assumptions hold in every call of the solver.
	assumptions []logic.Lit
	// counted is the matrix's part of the run's bytes, those of the opponents that it keeps included.
	counted, opponents int64
	// Scratch space, by node.
	marks []bool
	image circuit.Image
}

func (r *run) newMatrix() *matrix { return r.matrixOn(sat.New(r.meter)) }

func (r *run) matrixOn(solver *sat.Solver) *matrix {
	b := &matrix{run: r, graph: circuit.NewGraph(), solver: solver}
	b.encoder = tseitin.New(b.graph, b.solver)
	r.meter.Add(200)
	return b
}

// count brings the run's bytes up to date, and reports whether they are within its limit.
func (b *matrix) count() bool {
	const perNode, perEdge = 70, 8
	now := b.solver.Bytes() + int64(b.graph.Len()*perNode+b.graph.Edges()*perEdge) + b.opponents
	b.bytes = b.bytes + now - b.counted
	b.counted = now
	return b.bytes <= b.maxBytes
}

// player wants values for the variables that no subgame binds.
type player struct {
	*matrix
	subgames    []*subgame
	abstraction *player
	// proposed, if set, is called for each candidate.
	proposed func()
	// goals are the subgames without a move of the opponent, which the solver has as they are.
	goals []circuit.Lit
}

// subgame is a goal, and the blocks that bind some of its variables, the opponent's first.
type subgame struct {
	blocks [][]circuit.Node
	goal   circuit.Lit
	// cone has the nodes that the goal depends on, oldest first, and free the
	// variables among them that no block binds.
	cone, free []circuit.Node

	// opponent is kept between candidates if it has the last move, and takes them as
	// assumptions.
	opponent      *matrix
	opponentImage circuit.Image
	learner       learner
	answers       int
	// part is the refinement that made the subgame.
	part sat.Part
}

// solve reports whether some move wins all subgames. The matrix's solver then has it.
func (p *player) solve() logic.Value {
	for {
		var result logic.Value
		switch {
		case p.meter.Spent() || !p.count():
			return logic.Open
		case p.abstraction == nil:
			result = p.solver.Solve(p.assumptions...)
		default:
			result = p.abstraction.solve()
		}
		if result != logic.True {
			return result
		}
		if p.proposed != nil {
			p.proposed()
		}
		beaten := logic.False
		for i := len(p.subgames) - 1; i >= 0 && beaten == logic.False; i-- {
			beaten = p.challenge(p.subgames[i])
		}
		if beaten != logic.True {
			return -beaten
		}
	}
}

// challenge reports whether the opponent beats the candidate in a subgame, and refines
// the abstraction if so.
func (p *player) challenge(s *subgame) logic.Value {
	var result logic.Value
	var answer []bool
	if len(s.blocks) == 1 {
		result, answer = p.lastAnswer(s)
	} else {
		result, answer = p.answer(s)
	}
	if result != logic.True {
		return result
	}
	p.refinements++
	functions := s.learner.strategy(p.matrix, s, answer)
	// Finding a copying strategy takes a pass over the subgame, so it is tried ever more rarely.
	s.answers++
	if len(s.blocks) == 1 && !p.constantsOnly && (s.answers <= 4 || s.answers&(s.answers-1) == 0) {
		if strategy := p.copyStrategy(s, answer); strategy != nil {
			functions = append(functions, strategy)
		}
	}
	if p.abstraction == nil {
		p.abstraction = &player{matrix: p.matrix}
	}
	for _, strategy := range functions {
		p.abstraction.refine(s, strategy)
	}
	return logic.True
}

// answer lets a new opponent solve a subgame under the candidate.
func (p *player) answer(s *subgame) (logic.Value, []bool) {
	opponent := &player{matrix: p.newMatrix()}
	defer func() { p.bytes -= opponent.counted }()
	move := opponent.join(p.matrix, s, func(n circuit.Node) circuit.Lit { return constant(p.encoder.Value(n.Pos())) }, true)
	result := opponent.solve()
	return result, opponent.values(move)
}

// lastAnswer asks the SAT solver for an answer in a subgame of one block.
func (p *player) lastAnswer(s *subgame) (logic.Value, []bool) {
	if s.opponent == nil {
		opponent := &player{matrix: p.newMatrix()}
		var free []circuit.Lit
		move := opponent.join(p.matrix, s, func(circuit.Node) circuit.Lit {
			free = append(free, opponent.graph.Variable(0))
			return free[len(free)-1]
		}, true)
		s.opponent = opponent.matrix
		s.opponentImage = slices.Concat(free, move)
	}
	assumptions := make([]logic.Lit, len(s.free))
	for i, n := range s.free {
		assumptions[i] = s.opponent.encoder.Lit(s.opponentImage[i], circuit.Both).NotIf(!p.encoder.Value(n.Pos()))
	}
	p.meter.Add(2 * len(s.opponentImage))
	result := s.opponent.solver.Solve(assumptions...)
	counted := s.opponent.counted
	// The opponent lasts as long as this matrix, which therefore accounts for it.
	s.opponent.count()
	p.opponents = p.opponents + s.opponent.counted - counted
	p.counted = p.counted + s.opponent.counted - counted
	return result, s.opponent.values(s.opponentImage[len(s.free):])
}

func (b *matrix) values(lits []circuit.Lit) []bool {
	values := make([]bool, len(lits))
	for i, l := range lits {
		values[i] = b.encoder.Value(l)
	}
	return values
}

func constant(value bool) circuit.Lit { return circuit.True.NotIf(!value) }
