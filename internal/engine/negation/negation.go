// Package negation decides a circuit by simplifying and solving its negation.
//
// Idea. Most techniques on clauses work only for the existential player: they eliminate existential
// variables, merge them, or remove clauses that are blocked on them. Negating the circuit swaps the
// players, so the same techniques then work for the player who was universal.
//
// Example. In ∃x ∀u. φ(x,u), no universal variable can be eliminated by resolution. The negation is
// ∀x ∃u. ¬φ(x,u), where u shares the innermost block with the gates and is eliminated like them.
//
// Soundness. The negation is true exactly when the circuit is false, and a winning strategy for one
// player in the negation wins for the other player in the circuit. Only a circuit may be negated:
// the Tseitin variables of a clausal formula must not become universal.
//
// Cost. One nested run with all techniques and engines, on the share of the work that the engine gets.
//
// When. The engine is the technique "negate". It runs on the input if the innermost block of the
// recovered circuit is universal, which means that gates define all innermost existentials.
//
// Giving each player an encoding of its own goes back to Zhang (AAAI 2006).
package negation

import (
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Solver decides a problem by a nested run of the preprocessor and solver. If a certificate is
// wanted, it also returns a callback that builds the winning player's functions. The callback's
// slice is indexed by the numbers of the problem's variables.
type Solver func(*problem.Problem) (qdimacs.Answer, game.Functions, error)

// Engine decides a circuit by running the preprocessor and solver on the circuit's negation.
type Engine struct {
	given circuit.Circuit
	solve Solver
	// runs counts how often the engine has started the preprocessor and solver on the negated
	// circuit.
	runs int
}

// New returns an engine that decides c by passing the negation of c to `solve`.
func New(c circuit.Circuit, solve Solver) *Engine { return &Engine{given: c, solve: solve} }

// Status implements game.Engine. It reports no memory, because the nested run that solves the
// negation reserves its own memory.
func (e *Engine) Status() game.Status { return game.Status{Steps: e.runs} }

// Solve implements game.Engine.
func (e *Engine) Solve() game.Outcome {
	negation := e.negated()
	if negation == nil {
		return game.Outcome{}
	}
	e.runs++
	answer, functions, err := e.solve(negation)
	if err != nil {
		return game.GiveUp(err)
	}
	// The answer for the negation assigns the outermost block that the output reads, if the winner
	// owns that block. A variable that the output does not read can take any value, and is left
	// false.
	play := make([]bool, e.given.Len())
	for _, l := range answer.Assignment {
		play[l.Var()] = l > 0
	}
	return game.Outcome{Truth: -answer.Truth, Play: play, Functions: functions}
}

// negated returns the negation of the circuit, as a problem in which each variable is numbered by
// its node in the circuit. It returns nil if the output simplifies to a constant, because any other
// solving engine decides such a circuit at once.
func (e *Engine) negated() *problem.Problem {
	negation := circuit.Numbered{Circuit: circuit.Circuit{Graph: circuit.NewGraph()}}
	copyVariable := func(n circuit.Node) circuit.Lit {
		// Adding 1 to a variable's level turns an existential variable into a universal variable,
		// and vice versa.
		return negation.NewVariable(qdimacs.Var(n), e.given.Level(n.Pos())+1)
	}
	copyGate := func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return negation.And(inputs...) }
	negation.Output = e.given.Copy(copyVariable, copyGate).Of(e.given.Output).Not()
	if negation.Output.Node() == circuit.False.Node() {
		return nil
	}
	fresh := problem.FreshBeside(negation.Numbers)
	written, _ := negation.QCIR(false, fresh.Next)
	return problem.OfCircuit(written)
}
