package certificate

import (
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/internal/logic"
)

// ToAIGER returns a graph as gates of two inputs, and the image of each node. A wide gate first takes the pairs
// that are there already, and then joins its most widely read inputs, which others are likeliest to share. Lemmas over the
// graph are taken along, and stop listing the gates that become parts of wider ones.
func ToAIGER(g *circuit.Graph, lemmas ...aiger.Lemma) (*aiger.Graph, circuit.Image) {
	const maxPairs = 40 // inputs among which all pairs are looked up
	out, image, readers := aiger.New(), make(circuit.Image, g.Len()), make([]int32, 2*g.Len())
	for n := range g.Nodes() {
		for _, l := range g.Inputs(n) {
			readers[l]++
		}
	}
	var inputs []circuit.Lit
	var isPart []bool
	part := func(l aiger.Lit) {
		isPart = logic.Extend(isPart, out.Len())
		isPart[l.Var()] = true
	}
	for n := range g.Nodes() {
		if !g.IsGate(n) {
			image[n] = out.Input()
			continue
		}
		inputs = append(inputs[:0], g.Inputs(n)...)
		slices.SortStableFunc(inputs, func(a, b circuit.Lit) int { return int(readers[b] - readers[a]) })
		inputs, image[n] = image.Append(inputs[:0], inputs), aiger.True
		for i := 0; i < len(inputs); i++ {
			for j := i + 1; j < min(len(inputs), i+maxPairs); j++ {
				if out.Has(inputs[i], inputs[j]) {
					inputs[i] = out.And(inputs[i], inputs[j])
					if inputs, j = slices.Delete(inputs, j, j+1), i; len(inputs) > 1 {
						part(inputs[i])
					}
				}
			}
		}
		for i, l := range inputs {
			if image[n] = out.And(image[n], l); i > 0 && i+1 < len(inputs) {
				part(image[n])
			}
		}
	}
	aiger.MapLemmas(lemmas, image.Of)
	for _, lemma := range lemmas {
		lemma.Unlist(isPart)
	}
	return out, image
}
