// Package verdict turns an engine's outcome on a copy of the working formula into results about
// the input: the winning move, the certificate, and the end of the proof.
//
// A move is an assignment of the input's outermost block.
package verdict

import (
	"errors"
	"fmt"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/formula/proof"
	"qprep/internal/reconstruct/certificate"
	"qprep/internal/reconstruct/refutation"
	"qprep/qdimacs"
)

// Subject is the formula that a verdict is about: one state of the working formula.
type Subject struct {
	// Recovered is the formula as a circuit.
	gate.Recovered
	// Moment has the prefix, and the reconstruction stack that leads back to the input.
	formula.Moment
	// Clauses is the formula as clauses. It is nil if neither an engine nor a proof needs them.
	Clauses *game.Game
	// ProofMark is the place in the proof at which the working formula was in this state.
	ProofMark proof.Mark
	// AbsentUniversals lists the input's universals that occur in no clause. It is set only for a
	// DQRAT proof.
	AbsentUniversals []qdimacs.Var
}

// Verdict is the truth value of a Subject, with the evidence for it.
type Verdict struct {
	game.Outcome
	*Subject
	// Engine names the engine that found the verdict. It is empty if the techniques did.
	Engine string
	// Game, if set, gives the numbering of the outcome's variables. Otherwise they are the nodes
	// of the subject's circuit.
	Game *game.Game
	// Derivation is the proof that the abstraction engine recorded, if any.
	Derivation *abstraction.CAP

	// certificate has the winner's functions for the input. Certify sets it.
	certificate *certificate.Builder
	// proofEnd has the last lines of the QRAT or DQRAT proof. Prove sets it.
	proofEnd *refutation.ProofEnd
}

// OfDecided returns the verdict on a working formula that the techniques have decided.
func OfDecided(f *formula.Formula) *Verdict {
	return &Verdict{Outcome: game.Outcome{Truth: f.Truth()}, Subject: &Subject{Moment: f.Moment()}}
}

// ByEngine reports whether an engine found the verdict.
func (v *Verdict) ByEngine() bool { return v.Engine != "" }

// ErrNoMove is the cause when the outermost player wins, but the engine has not said how. No
// default move is put in its place, because any fixed move can lose.
var ErrNoMove = errors.New("the winning move is missing")

// Move returns the engine's winning values for the subject's outermost variables. It returns no
// literals if their player loses, or if the techniques decided the formula: the reconstruction
// stack then has the whole move.
func (v *Verdict) Move() ([]logic.Lit, error) {
	outerWins := len(v.Outer) > 0 && game.Winner(v.Levels[v.Outer[0]]) == v.Truth
	if !v.ByEngine() || !outerWins {
		return nil, nil
	}
	if v.Play == nil {
		return nil, fmt.Errorf("internal error in the %s engine: %w", v.Engine, ErrNoMove)
	}
	values := v.values()
	move := make([]logic.Lit, len(v.Outer))
	for i, x := range v.Outer {
		move[i] = x.Pos().NotIf(!values[x])
	}
	return move, nil
}

// values returns the engine's assignment by the variables of the working formula. Only the values
// of the outermost variables are meaningful.
func (v *Verdict) values() []bool {
	values := make([]bool, len(v.Levels))
	if v.Game != nil {
		for i, x := range v.Game.Source {
			values[x] = v.Play[i]
		}
		return values
	}
	// An outermost variable can be a gate of the circuit.
	v.Evaluate(v.Play)
	for _, x := range v.Outer {
		values[x] = circuit.Values(v.Play).Holds(v.Lits[x])
	}
	return values
}
