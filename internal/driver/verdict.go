package driver

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/certificate"
	"qprep/internal/reconstruct/refutation"
	"qprep/qdimacs"
)

// verdict is what a worker found on a position.
type verdict struct {
	game.Outcome
	*position
	// Engine is empty if the techniques found it.
	Engine Engine
	// Game, if set, numbers the variables of the outcome. Otherwise they are the nodes of the position's circuit.
	Game *game.Game
	// Proof is that of the abstraction engine, if one was asked for.
	Proof *abstraction.Proof
	// Certificate has the winner's functions for the input, if they were asked for.
	Certificate *certificate.Builder
	// Refutation ends the proof, if one was asked for and can reach the verdict.
	Refutation *refutation.Proof
	// answer takes the place of all else if a run of its own has answered a question.
	answer *qdimacs.Answer
}

// move returns the winning values of the position's outer variables, if they are the winner's.
func (v *verdict) move() (move []logic.Lit) {
	if v.Engine == "" || len(v.Outer) == 0 || game.Winner(v.Levels[v.Outer[0]]) != v.Truth {
		return nil
	}
	values := make(game.Play, len(v.Levels))
	if v.Game != nil {
		for i, x := range v.Game.Source {
			values[x] = v.Play[i]
		}
	} else {
		v.Evaluate(v.Play)
		for _, x := range v.Outer {
			values[x] = circuit.Values(v.Play).Holds(v.Lits[x])
		}
	}
	for _, x := range v.Outer {
		move = append(move, x.Pos().NotIf(!values[x]))
	}
	return move
}

// take makes a worker's verdict that of the run. A simplification that keeps frozen variables refuses a true one
// that sets them, since its one move would lose the others that win. It also refuses one that its proof cannot follow.
func (d *driver) take(w *worker) {
	f := d.run.F
	frozen := func(l logic.Lit) bool { return int(l.Var()) < f.Vars() && f.Frozen(l) }
	if d.goal == simplified && w.verdict.Truth == qdimacs.True && (slices.ContainsFunc(w.verdict.move(), frozen) || w.position != nil && d.proof != nil && !d.provesTruth()) {
		d.refused = true
		for _, other := range slices.Clone(d.workers) {
			if other.position != nil {
				d.retire(other, finished)
			}
		}
		return
	}
	d.verdict = w.verdict
	d.credit(w)
}

// answer reads the answer for the input off the way back of the verdict, if there is one.
func (d *driver) answer() qdimacs.Answer {
	v := d.verdict
	names := &d.run.F.Names
	answer := qdimacs.Answer{Variables: d.run.Input.Variables, Clauses: d.run.Input.Clauses}
	if v == nil {
		return answer
	}
	answer.Truth, answer.Names = v.Truth, d.run.Input.NamesOf(names.Outer)
	if names.Outer.Quantifier != v.Truth.Winner() {
		return answer
	}
	values := make([]bool, len(v.Levels))
	if v.Certificate != nil {
		// The functions of the first move have no inputs, and so are constants.
		for x := range values {
			values[x] = v.Certificate.Functions[x] == circuit.True
		}
	} else {
		for _, l := range v.move() {
			values[l.Var()] = !l.Negative()
		}
		v.Rules.Apply(values)
	}
	for _, number := range names.Outer.Vars {
		x, _ := names.Lookup(number)
		answer.Assignment = append(answer.Assignment, problem.Signed(number, values[x]))
	}
	return answer
}
