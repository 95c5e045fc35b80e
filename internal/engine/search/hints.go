package search

// A hint is a cube that a certificate checker can refute quickly, once it has refuted the earlier
// hints. The hints of the search are the negations of its derived constraints. Each hint lists the
// new gates that its refutation uses, so that the checker can leave all other new gates idle.

import (
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
)

// notedIte builds an if-then-else, and adds the new gates that it consists of to hintGates.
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

// falsifying returns a literal that is true exactly when the term's variable has its falsifying value.
func (x *extractor) falsifying(t assignedVar) circuit.Lit {
	return x.notedIte(t.falsifier, x.nodeOf(t.variable.Pos()), x.nodeOf(t.variable.Neg()))
}

// addHint adds a hint that lists the gates noted since the last hint.
func (x *extractor) addHint(cube []circuit.Lit) {
	slices.Sort(x.hintGates)
	gates := append([]circuit.Lit(nil), slices.Compact(x.hintGates)...)
	x.hints = append(x.hints, aiger.Hint{Cube: cube, Gates: gates})
	x.hintGates = x.hintGates[:0]
}

// hintAtCondition adds the hints which show that a rule's condition is false. The condition is the
// conjunction of the cube. If it is a new gate, that gate gets a hint of its own.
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

// lemma translates the hints into graph, with the winner's functions substituted. image has the
// translations made so far. The gates that hints list lie between firstNewNode and replayEnd.
func (x *extractor) lemma(graph *circuit.Graph, image circuit.Image, replayEnd circuit.Node) aiger.Lemma {
	lemmas := []aiger.Lemma{{Literal: x.Output.NotIf(x.loser == Universal), Hints: x.hints}}
	aiger.MapLemmas(lemmas, func(l circuit.Lit) circuit.Lit {
		return graph.Substitute(x.Graph, l.Node(), image, x.definition).NotIf(l.Negative())
	})
	// After the substitution, a listed gate can coincide with a gate of the formula or of the
	// functions. Every hint needs such a gate, so it must not be left idle.
	alwaysNeeded := make([]bool, graph.Len())
	for i, l := range image {
		if n := circuit.Node(i); l != circuit.NoLit && (n < x.firstNewNode || n >= replayEnd) {
			alwaysNeeded[l.Node()] = true
		}
	}
	lemmas[0].Unlist(alwaysNeeded)
	return lemmas[0]
}
