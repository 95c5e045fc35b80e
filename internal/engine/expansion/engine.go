package expansion

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/sat"
	"qprep/internal/sat/interpolate"
	"qprep/qdimacs"
)

// Engine is the player of a circuit's first block. Its literals go by the circuit's nodes.
type Engine struct {
	*player
	given  circuit.Circuit
	blocks [][]circuit.Node
	// first is the level of the player's block.
	first logic.Level
	// image takes the given variables to the matrix.
	image circuit.Image
	// restricted counts the restrictions that the solver has, and is negative before any question.
	restricted int
	freedom    game.Freedom
}

// Options adjusts New.
type Options struct {
	// MaxBytes is the memory that the expansion may take.
	MaxBytes int64
	// Certify gives the outcome functions.
	Certify bool
	// Plays gives a false outcome its plays, where its functions would take interpolation. No strategy is then learnt for
	// the first player's opponent.
	Plays bool
	// Questions tells that Ask will be called.
	Questions bool
}

// New returns the engine.
func New(c circuit.Circuit, meter *work.Meter, options Options) *Engine {
	r := &run{meter: meter, maxBytes: options.MaxBytes}
	e := &Engine{given: c, blocks: c.Blocks(), restricted: -1}
	if len(e.blocks[0]) == 0 && len(e.blocks) > 1 && !options.Questions {
		e.blocks = e.blocks[1:]
		c.Output = c.Output.Not()
		e.first = 1
	}
	solver := sat.New(meter)
	recorded := &record{refinements: make([]refinement, 1)}
	if options.Certify && len(e.blocks) > 2 {
		recorded.proof = solver.KeepAntecedents()
	}
	e.player = &player{matrix: r.matrixOn(solver)}
	if options.Certify {
		e.record = recorded
		e.constantsOnly = options.Plays && e.first == 0 && recorded.proof != nil
	}
	source := &matrix{run: r, graph: c.Graph}
	e.join(source, newSubgame(source, e.blocks, c.Output), func(circuit.Node) circuit.Lit { return circuit.NoLit }, false)
	e.image = source.image
	e.proposed = e.observe
	if options.Certify {
		recorded.origins = make([]origin, e.graph.Len())
		for level, block := range e.blocks {
			for _, n := range block {
				recorded.origins[e.image[n].Node()] = origin{n, interpolate.Variable{Level: logic.Level(level)}}
			}
		}
	}
	return e
}

// inside translates literals of the circuit's first block into the solver's.
func (e *Engine) inside(nodes []circuit.Lit) (lits []logic.Lit) {
	for _, l := range nodes {
		if e.image[l.Node()] == circuit.False {
			e.image[l.Node()] = e.graph.Variable(0)
			e.blocks[0] = append(e.blocks[0], l.Node())
		}
		lits = append(lits, e.encoder.Lit(e.image.Of(l), circuit.Both))
	}
	return lits
}

// Ask implements game.Incremental.
func (e *Engine) Ask(q game.Question) {
	e.assumptions = e.inside(q.Assumptions)
	for e.restricted = max(e.restricted, 0); e.restricted < len(q.Restrictions); e.restricted++ {
		e.solver.Add(e.inside(q.Restrictions[e.restricted])...)
	}
}

// observe takes in the freedom of the first move that the solver has just found.
func (e *Engine) observe() {
	chosen := 0
	for _, n := range e.blocks[0] {
		if l := e.image[n]; !e.encoder.Has(l.Node()) || e.solver.Chosen(e.encoder.Lit(l, 0).Var()) {
			chosen++
		}
	}
	e.freedom.Observe(chosen)
}

// Status implements game.Engine.
func (e *Engine) Status() game.Status {
	return game.Status{Steps: e.refinements, Freedom: e.freedom, Bytes: e.bytes}
}

// Units implements game.Prover.
func (e *Engine) Units() (units []circuit.Lit) {
	for _, n := range e.blocks[0] {
		if l := e.image[n]; e.first == 0 && e.encoder.Has(l.Node()) {
			if value := e.solver.Fixed(e.encoder.Lit(l, circuit.Both)); value != logic.Open {
				units = append(units, n.Pos().NotIf(value == logic.False))
			}
		}
	}
	return units
}

// Solve implements game.Engine.
func (e *Engine) Solve() game.Outcome {
	result := e.solve()
	outcome := game.Outcome{Truth: game.Winner(e.first) * qdimacs.Truth(result), Play: make(game.Play, e.given.Len())}
	for i := 0; i < len(e.blocks[0]) && result == logic.True; i++ {
		outcome.Play[e.blocks[0][i]] = e.encoder.Value(e.image[e.blocks[0][i]])
	}
	if e.restricted >= 0 && result != logic.Open {
		outcome.Reason = e.reason(result == logic.True)
	}
	if e.record != nil && result == logic.True {
		outcome.Functions = func(g *circuit.Graph, functions []circuit.Lit) bool {
			return e.winnerFunctions(circuit.Values(outcome.Play), g, functions)
		}
	} else if e.record != nil {
		outcome.Functions = e.counterFunctions
		outcome.Interpolates = e.record.proof != nil
		if e.constantsOnly && result == logic.False {
			outcome.Plays = e.record.plays()
		}
	}
	return outcome
}

// reason returns the literals of the first block that a win or a loss rests on.
func (e *Engine) reason(won bool) (reason []circuit.Lit) {
	var needed []bool
	if won {
		needed = e.needed()
	}
	for _, n := range e.blocks[0] {
		l := e.image[n]
		if won && needed[l.Node()] {
			reason = append(reason, n.Pos().NotIf(!e.encoder.Value(l)))
		}
		for i := 0; i < 2 && !won && e.encoder.Has(l.Node()); i++ {
			if _, failed := slices.BinarySearch(e.solver.Core(), e.encoder.Lit(l, circuit.Both).NotIf(i == 1)); failed {
				reason = append(reason, n.Pos().NotIf(i == 1))
			}
		}
	}
	return reason
}

// needed marks, by node, variables whose values in a winning move are enough for it to win.
func (p *player) needed() []bool {
	values := make(circuit.Values, p.graph.Len())
	needed := make([]bool, p.graph.Len())
	var last circuit.Node
	for _, goal := range p.goals {
		needed[goal.Node()] = true
		last = max(last, goal.Node())
	}
	for n := circuit.Node(1); n <= last; n++ {
		values[n] = !slices.ContainsFunc(p.graph.Inputs(n), func(l circuit.Lit) bool { return !values.Holds(l) }) && (p.graph.IsGate(n) || p.encoder.Value(n.Pos()))
	}
	p.meter.Add(4 * int(last))
	for _, s := range p.subgames {
		for i, n := range s.free {
			inCore := s.opponent == nil
			if !inCore {
				_, inCore = slices.BinarySearch(s.opponent.solver.Core(), s.opponent.encoder.Lit(s.opponentImage[i], circuit.Both).NotIf(!p.encoder.Value(n.Pos())))
			}
			needed[n] = needed[n] || inCore
		}
	}
	for n := last; n > 0; n-- {
		if needed[n] && p.graph.IsGate(n) {
			for _, l := range justification(p.graph.Inputs(n), values, needed) {
				needed[l.Node()] = true
			}
		}
	}
	return needed
}

// justification returns the inputs that account for the value of their conjunction: all if it is
// true, and else one false input. That is one which is needed anyway, or the youngest.
func justification(inputs []circuit.Lit, values circuit.Values, needed []bool) []circuit.Lit {
	choice := inputs
	for i, l := range inputs {
		if !values.Holds(l) {
			choice = inputs[i : i+1]
			if needed[l.Node()] {
				break
			}
		}
	}
	return choice
}
