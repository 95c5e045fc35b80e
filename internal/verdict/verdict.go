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

// Subject is the formula that a verdict is about. It is a copy of the formula being preprocessed,
// taken at one point of the run.
type Subject struct {
	// Recovered is the formula as a circuit.
	gate.Recovered
	// Moment holds the quantifier prefix and the reconstruction stack as they were when this copy
	// of the formula was taken.
	formula.Moment
	// Clauses is the formula in clausal form. It is nil if neither an engine nor a proof needs that
	// form.
	Clauses *game.Game
	// ProofMark is the position that the proof had reached when this copy of the formula was taken.
	ProofMark proof.Mark
	// AbsentUniversals lists the input's universals that occur in no clause. It is set only for a
	// DQRAT proof.
	AbsentUniversals []qdimacs.Var
}

// Verdict is the truth value of a Subject, with the data from which a certificate or a proof is
// built.
type Verdict struct {
	game.Outcome
	*Subject
	// Engine names the solving engine that found the verdict. It is empty if the preprocessing
	// techniques decided the formula.
	Engine string
	// Game is the clausal formula that the engine solved, and the engine's results use its variable
	// numbers. If Game is nil, the engine solved the circuit, and the results use the circuit's
	// nodes.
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

// ErrNoMove reports that the outermost block's player wins, but that the engine has not returned a
// winning assignment. The program does not fall back on a default assignment, because that
// assignment could lose.
var ErrNoMove = errors.New("the winning move is missing")

// Move returns the engine's winning assignment of the simplified formula's outermost block. It
// returns no literals if that block's player loses. It also returns no literals if preprocessing
// decided the formula, because the reconstruction stack then determines the whole assignment.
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

// values returns the assignment that the engine found, indexed by the variables of the working
// formula. Only the values of the outermost variables are meaningful.
func (v *Verdict) values() []bool {
	values := make([]bool, len(v.Levels))
	if v.Game != nil {
		for i, x := range v.Game.Source {
			values[x] = v.Play[i]
		}
		return values
	}
	// Gate recovery may have turned a variable of the outermost block into a gate. Evaluating the
	// circuit gives such a variable its value.
	v.Evaluate(v.Play)
	for _, x := range v.Outer {
		values[x] = circuit.Values(v.Play).Holds(v.Lits[x])
	}
	return values
}
