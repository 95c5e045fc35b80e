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
	"qprep/internal/core/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/fileio/aiger"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
	"qprep/qdimacs"
)

// run is what all players of one call share.
type run struct {
	meter       *work.Meter
	refinements int
	// room is how many more nodes and edges the graphs may take.
	room int
}

// matrix is a graph with the SAT solver that a player and all its abstractions share.
type matrix struct {
	*run
	graph   *circuit.Graph
	solver  *sat.Solver
	encoder *tseitin.Encoder
	// Scratch space, by node.
	marks []bool
	image circuit.Image
}

func (r *run) newMatrix() *matrix {
	b := &matrix{run: r, graph: circuit.NewGraph(), solver: sat.New(r.meter)}
	b.encoder = tseitin.New(b.graph, b.solver)
	r.meter.Add(200)
	return b
}

func (b *matrix) size() int { return b.graph.Len() + b.graph.Edges() }

// player wants values for the variables that no subgame binds.
type player struct {
	*matrix
	subgames    []*subgame
	abstraction *player
	// history has the refinements, if the player records them.
	history []refinement
	records bool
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
}

// Options adjusts Solve.
type Options struct {
	// MaxBytes is the memory that the expansion may take.
	MaxBytes int64
	// Certify gives the outcome functions. Certifies must hold for the circuit.
	Certify bool
}

// Solve decides a circuit, unless the meter runs out or the expansion outgrows its memory.
// The outcome goes by its nodes.
func Solve(c circuit.Circuit, meter *work.Meter, options Options) game.Outcome {
	const bytesPerEdge = 100 // with its share of the solver
	r, blocks, first := &run{meter: meter, room: int(min(options.MaxBytes/bytesPerEdge, 1<<28))}, c.Blocks(), logic.Level(0)
	if len(blocks[0]) == 0 && len(blocks) > 1 {
		blocks, c.Output, first = blocks[1:], c.Output.Not(), 1
	}
	p := &player{matrix: r.newMatrix(), records: options.Certify}
	source := &matrix{run: r, graph: c.Graph}
	image := p.join(source, newSubgame(source, blocks, c.Output), func(circuit.Node) circuit.Lit { return logic.NoLit }, false)
	result := p.solve()
	outcome := game.Outcome{Truth: game.Winner(first) * qdimacs.Truth(result), Play: make(game.Play, c.Len()), Refinements: r.refinements}
	for i := 0; i < len(blocks[0]) && result == logic.True; i++ {
		outcome.Play[blocks[0][i]] = p.encoder.Value(image[i])
	}
	if options.Certify {
		outcome.Functions = func(g *aiger.Graph, functions []aiger.Lit) {
			if result == logic.True {
				for _, n := range blocks[0] {
					functions[n] = aiger.True.NotIf(!outcome.Play[n])
				}
			} else if len(blocks) > 1 {
				p.counterFunctions(blocks[0], blocks[1], source.image, g, functions)
			}
		}
	}
	return outcome
}

// solve reports whether some move wins all subgames. The matrix's solver then has it.
func (p *player) solve() logic.Value {
	for {
		var result logic.Value
		switch {
		case p.meter.Spent() || p.size() > p.room:
			return logic.Open
		case p.abstraction == nil:
			result = p.solver.Solve()
		default:
			result = p.abstraction.solve()
		}
		if result != logic.True {
			return result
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
	if p.abstraction == nil {
		p.abstraction = &player{matrix: p.matrix}
	}
	for _, strategy := range functions {
		p.abstraction.refine(s, strategy)
		if p.records {
			p.history = append(p.history, refinement{s.blocks[0], strategy, p.image.Of(s.goal)})
		}
	}
	return logic.True
}

// answer lets a new opponent solve a subgame under the candidate.
func (p *player) answer(s *subgame) (logic.Value, []bool) {
	opponent, taken := &player{matrix: p.newMatrix()}, p.size()
	p.room -= taken
	defer func() { p.room += taken }()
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
		s.opponent, s.opponentImage = opponent.matrix, slices.Concat(free, move)
		p.room -= opponent.size()
	}
	assumptions := make([]logic.Lit, len(s.free))
	for i, n := range s.free {
		assumptions[i] = s.opponent.encoder.Lit(s.opponentImage[i], circuit.Both).NotIf(!p.encoder.Value(n.Pos()))
	}
	p.meter.Add(2 * len(s.opponentImage))
	result := s.opponent.solver.Solve(assumptions...)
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

// Suits reports whether a circuit has so few alternations that expansion is likely to do
// better on it than search.
func Suits(c circuit.Circuit) bool { return len(c.Blocks()) <= 3 }
