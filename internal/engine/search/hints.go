package search

// This file produces hints, which help a checker verify the certificate. A hint is a cube that the
// checker can refute quickly, once it has refuted the earlier hints. Each hint is the negation of a
// constraint that the search derived.
//
// Extracting the winner's functions adds many gates to the circuit. Each hint lists the added gates
// that its refutation needs, so that the checker can ignore the other added gates.

import (
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
)

// notedIte builds an if-then-else, and appends its newly created gates to x.hintGates. The next
// hint for the certificate checker then lists these gates as needed.
func (x *extractor) notedIte(condition, then, otherwise circuit.Lit) circuit.Lit {
	l := x.Ite(condition, then, otherwise)
	if l == then || l == otherwise || l.Node() < x.firstNewNode {
		return l
	}
	x.hintGates = append(x.hintGates, l.Node().Pos())
	for _, k := range x.Inputs(l.Node()) {
		n := k.Node()
		isOperand := n == condition.Node() || n == then.Node() || n == otherwise.Node()
		if n >= x.firstNewNode && !isOperand {
			x.hintGates = append(x.hintGates, n.Pos())
		}
	}
	return l
}

// falsifying returns a circuit literal that is true exactly when t.variable equals t.falsifier,
// that is, when the variable's literal in its constraint is false.
func (x *extractor) falsifying(t assignedVar) circuit.Lit {
	return x.notedIte(t.falsifier, x.nodeOf(t.variable.Pos()), x.nodeOf(t.variable.Neg()))
}

// addHint adds a hint for the certificate checker: a cube to refute, with the gates that the
// refutation needs. It takes these gates from x.hintGates, and empties that list.
func (x *extractor) addHint(cube []circuit.Lit) {
	slices.Sort(x.hintGates)
	gates := append([]circuit.Lit(nil), slices.Compact(x.hintGates)...)
	x.hints = append(x.hints, aiger.Hint{Cube: cube, Gates: gates})
	x.hintGates = x.hintGates[:0]
}

// hintAtCondition adds the hints from which a certificate checker can prove that `condition` is
// false. `condition` is the conjunction of the literals in `cube`. If extraction created a gate for
// this conjunction, that gate gets a hint of its own.
func (x *extractor) hintAtCondition(condition circuit.Lit, cube []circuit.Lit) {
	if len(cube) <= 1 || condition.Node() < x.firstNewNode {
		x.addHint(cube)
		return
	}
	x.hintGates = append(x.hintGates, condition)
	x.addHint(cube)
	x.hintGates = append(x.hintGates, condition)
	x.addHint([]circuit.Lit{condition})
}

// lemma returns the hints that help a checker verify the certificate. It copies the hints' literals
// into `graph`, and replaces the winning player's variables by their functions. `image` maps each
// node that has already been copied to its copy. A hint may list only the gates that were created
// while the derivations were replayed. These are the nodes n with x.firstNewNode ≤ n < replayEnd.
func (x *extractor) lemma(graph *circuit.Graph, image circuit.Image, replayEnd circuit.Node) aiger.Lemma {
	lemmas := []aiger.Lemma{{Literal: x.Output.NotIf(x.loser == Universal), Hints: x.hints}}
	aiger.MapLemmas(lemmas, func(l circuit.Lit) circuit.Lit {
		return graph.Substitute(x.Graph, l.Node(), image, x.definition).NotIf(l.Negative())
	})
	// A gate that some hint lists is ignored by the checker during all hints that do not list the
	// gate. Substituting functions for variables can merge a listed gate with a gate of the formula
	// or of the winner's functions. The checker needs those gates at all times, so a merged gate is
	// removed from the list of every hint.
	alwaysNeeded := make([]bool, graph.Len())
	for i, l := range image {
		if n := circuit.Node(i); l != circuit.NoLit && (n < x.firstNewNode || n >= replayEnd) {
			alwaysNeeded[l.Node()] = true
		}
	}
	lemmas[0].Unlist(alwaysNeeded)
	return lemmas[0]
}
