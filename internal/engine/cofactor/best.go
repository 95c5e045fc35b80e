package cofactor

// Substituting a best strategy eliminates a whole block. A strategy S for the innermost block Y is
// best if it wins wherever some move wins: f(X,Y') implies f(X,S(X)) for all X and Y'. Then
// ∃Y f(X,Y) = f(X,S(X)). For a universal block, the same holds with ¬f as the player's goal.
//
// The engines find S as the Herbrand functions of ∃X ∀Y ∃Y'. f(X,Y') ∧ ¬f(X,Y). That formula is
// always false, and its prefix keeps the functions from reading Y'.
//
// For example, in ∃x,y. x·y = p·q ∧ p < q, the strategy x = p, y = q is best. Substituting it
// leaves p < q. Cofactoring would copy a multiplier for each value of x and y.

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/guess"
	"qprep/qdimacs"
)

// snapshot is a saved state of the circuit during quantifier elimination, together with the
// circuit's innermost block.
type snapshot struct {
	circuit.Circuit
	innermost block
}

// isInner reports whether a variable that the output reads belongs to the innermost block.
func (s snapshot) isInner(x circuit.Node) bool { return s.Level(x.Pos()) >= s.innermost.level }

// substituteBestStrategy eliminates the innermost block of the saved circuit s. It substitutes
// functions that win for the block's player whenever any move wins, and makes the result the
// eliminator's circuit. It changes nothing and returns false if no such functions are found within
// the meter's budget and maxBytes, or if the result's size exceeds `limit`. It does not record the
// functions for a certificate.
func (e *Elimination) substituteBestStrategy(s snapshot, limit int, maxBytes int64) bool {
	challenge := s.challenge(e.meter)
	options := expansion.Options{MaxBytes: maxBytes, Certify: true, MatchGates: !e.SkipsGuessing}
	var outcome game.Outcome
	if !e.SkipsGuessing {
		e.meter.Within(e.meter.Left()/2, func() { outcome = guess.New(challenge, e.meter, options).Solve() })
	}
	if outcome.Truth == qdimacs.Unknown {
		outcome = expansion.New(challenge, e.meter, options).Solve()
	}
	if outcome.Truth != qdimacs.False {
		return false
	}

	// `challenge` has the prefix ∃X ∀Y ∃Y', so its Herbrand functions for Y read only X. The
	// entries of `functions` for Y' are therefore never read, and are left as the constant false.
	b := builder{Graph: circuit.NewGraph(), meter: e.meter}
	functions := make(circuit.Image, challenge.Len())
	for x := circuit.Node(1); int(x) <= e.variables; x++ {
		copied := b.Variable(s.Level(x.Pos()))
		if !s.isInner(x) {
			functions[x] = copied
		}
	}
	if !outcome.Functions(b.Graph, functions) {
		return false
	}
	output := s.copyInto(b, func(x circuit.Node) circuit.Lit { return functions[x] })
	if b.Edges() > limit {
		return false
	}
	e.Circuit = circuit.Circuit{Graph: b.Graph, Output: output}
	e.simplify()
	return true
}

// challenge returns ∃X ∀Y ∃Y'. f(X,Y') ∧ ¬f(X,Y). Here Y is the innermost block of the circuit s,
// and X holds the other variables. f is the circuit's output, negated if Y is universal. The
// variables X and Y have the same nodes in the result as in s.
func (s snapshot) challenge(meter *work.Meter) circuit.Circuit {
	const (
		outerLevel logic.Level = iota
		playerLevel
		rivalLevel
	)
	b := builder{Graph: circuit.NewGraph(), meter: meter}
	playerWins := s.copyInto(b, func(x circuit.Node) circuit.Lit {
		if s.isInner(x) {
			return b.Variable(playerLevel)
		}
		return b.Variable(outerLevel)
	}).NotIf(s.innermost.universal)
	rivalWins := s.copyInto(b, func(x circuit.Node) circuit.Lit {
		if s.isInner(x) {
			return b.Variable(rivalLevel)
		}
		return x.Pos()
	}).NotIf(s.innermost.universal)
	return circuit.Circuit{Graph: b.Graph, Output: b.and(rivalWins, playerWins.Not())}
}

// copyInto copies the saved circuit s into the graph of b, and returns the copy's output. Each
// variable x is replaced by variable(x).
func (s snapshot) copyInto(b builder, variable func(circuit.Node) circuit.Lit) circuit.Lit {
	gate := func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return b.and(inputs...) }
	return s.Copy(variable, gate).Of(s.Output)
}
