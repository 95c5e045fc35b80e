package instantiation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
	"qprep/qdimacs"
)

// trueOutcome returns the outcome for a true formula, with the verified decision trees as Skolem
// functions. The tree of a variable with an empty dependency set is a constant. These constants
// form the winning assignment of the outermost block.
func (e *Engine) trueOutcome() game.Outcome {
	outcome := game.Outcome{Truth: qdimacs.True, Play: make([]bool, e.given.Len()), Functions: e.functions}
	fanouts := e.given.Fanouts()
	for _, t := range e.tables {
		if len(t.dependencies) > 0 {
			continue
		}
		value := t.tree.Function(nil, nil) == circuit.True
		outcome.Play[t.node] = value
		if fanouts[t.node] > 0 {
			outcome.Reason = append(outcome.Reason, t.node.Pos().NotIf(!value))
		}
	}
	return outcome
}

// falseOutcome returns the outcome for a false formula. The outcome lists the universal assignments
// that were instantiated, and the query's assumptions that the refutation used.
func (e *Engine) falseOutcome() game.Outcome {
	outcome := game.Outcome{Truth: qdimacs.False}
	for _, c := range e.copies {
		outcome.Plays = append(outcome.Plays, c.play)
	}
	for _, t := range e.tables {
		for _, l := range t.node.Lits() {
			if len(t.dependencies) == 0 && e.failed(l) {
				outcome.Reason = append(outcome.Reason, l)
			}
		}
	}
	if e.isQBF && len(e.assumptions) == 0 && e.restricted == 0 {
		var result logic.Value
		outcome.Play, result = e.universalMove()
		if result == logic.Open {
			return game.Outcome{}
		}
	}
	return outcome
}

// universalMove returns a winning assignment of the outermost block of a false QBF, if that block
// is universal. The second result is True if a move is returned, False if the block is existential,
// and Open if the meter is spent.
//
// The instantiated copies of the circuit are grouped by their assignment of the outermost block.
// Every existential variable depends on that whole block, so different groups share no variable.
// Since all copies together are unsatisfiable, some group is unsatisfiable by itself. That group's
// assignment of the block wins.
func (e *Engine) universalMove() (circuit.Values, logic.Value) {
	firstExistential := e.firstExistentialLevel()
	if firstExistential == 0 {
		return nil, logic.False
	}
	type group struct {
		play    []circuit.Lit
		outputs []circuit.Lit
	}
	// The copies of the circuit are visited from newest to oldest. The SAT solver's clauses were
	// satisfiable until the newest copies were added, so an unsatisfiable group of copies must
	// include one of the newest.
	var groups []*group
	byMove := map[string]*group{}
	for _, c := range slices.Backward(e.copies) {
		var key []byte
		for _, l := range c.play {
			if e.given.Level(l) < firstExistential {
				key = append(key, byte(l&1))
			}
		}
		e.meter.Add(len(c.play))
		if byMove[string(key)] == nil {
			g := &group{play: c.play}
			byMove[string(key)] = g
			groups = append(groups, g)
		}
		byMove[string(key)].outputs = append(byMove[string(key)].outputs, c.output)
	}
	for i, g := range groups {
		isLastCandidate := i == len(groups)-1
		if isLastCandidate {
			return e.valuesOf(g.play), logic.True
		}
		if result := e.satisfiable(g.outputs); result != logic.True {
			return e.valuesOf(g.play), -result
		}
	}
	return nil, logic.False
}

func (e *Engine) valuesOf(play []circuit.Lit) circuit.Values {
	values := make(circuit.Values, e.given.Len())
	for _, l := range play {
		values[l.Node()] = !l.Negative()
	}
	return values
}

// firstExistentialLevel returns the outermost level of an existential variable that the output
// reads, or logic.Innermost if the output reads none.
func (e *Engine) firstExistentialLevel() logic.Level {
	first := logic.Innermost
	fanouts := e.given.Fanouts()
	for _, t := range e.tables {
		if fanouts[t.node] > 0 {
			first = min(first, e.given.Level(t.node.Pos()))
		}
	}
	return first
}

// satisfiable reports whether the given literals can all be true. They are literals of e.ground,
// the graph that holds the instantiated copies of the circuit.
func (e *Engine) satisfiable(outputs []circuit.Lit) logic.Value {
	solver := sat.New(e.meter)
	encoder := tseitin.New(e.ground, solver)
	for _, output := range outputs {
		encoder.Require(output, circuit.Both)
	}
	return solver.Solve()
}
