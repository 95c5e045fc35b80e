package search

import (
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
)

// choice returns an if-then-else, and notes its gates for the next hint.
func (x *extractor) choice(condition, then, otherwise circuit.Lit) circuit.Lit {
	l := x.Ite(condition, then, otherwise)
	if l != then && l != otherwise && l.Node() >= x.given {
		x.gates = append(x.gates, l.Node().Pos())
		for _, k := range x.Inputs(l.Node()) {
			if n := k.Node(); n >= x.given && n != then.Node() && n != otherwise.Node() && n != condition.Node() {
				x.gates = append(x.gates, n.Pos())
			}
		}
	}
	return l
}

// falsifying returns what holds when a term is false.
func (x *extractor) falsifying(t term) circuit.Lit {
	return x.choice(t.falsifier, x.nodeOf(t.variable.Pos()), x.nodeOf(t.variable.Neg()))
}

func (x *extractor) hint(cube []circuit.Lit) {
	slices.Sort(x.gates)
	x.hints = append(x.hints, aiger.Hint{Cube: cube, Gates: append([]circuit.Lit(nil), slices.Compact(x.gates)...)})
	x.gates = x.gates[:0]
}

// lemma returns the hints in a graph, given the images so far. The gates that they list end at listed.
func (x *extractor) lemma(graph *circuit.Graph, image circuit.Image, listed circuit.Node) aiger.Lemma {
	lemmas := []aiger.Lemma{{Literal: x.Output.NotIf(x.loser == Universal), Hints: x.hints}}
	aiger.MapLemmas(lemmas, func(l circuit.Lit) circuit.Lit {
		return graph.Substitute(x.Graph, l.Node(), image, x.definition).NotIf(l.Negative())
	})
	// With the functions put in, a listed gate can coincide with one that matters to every hint.
	needed := make([]bool, graph.Len())
	for n, l := range image {
		if n := circuit.Node(n); l != circuit.NoLit && (n < x.given || n >= listed) {
			needed[l.Node()] = true
		}
	}
	lemmas[0].Unlist(needed)
	return lemmas[0]
}
