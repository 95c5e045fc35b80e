package certificate

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
)

// ToAIGER returns a graph as gates of two inputs, and the image of each node. A wide gate first takes the pairs
// that are there already, and then joins its most widely read inputs, which others are likeliest to share. Lemmas over the
// graph are taken along, and stop listing the gates that become parts of wider ones.
func ToAIGER(g *circuit.Graph, lemmas ...aiger.Lemma) (*aiger.Graph, circuit.Image) {
	const maxPairs = 40 // inputs among which all pairs are looked up
	out := aiger.New()
	image := make(circuit.Image, g.Len())
	readers := make([]int32, 2*g.Len())
	for n := range g.Nodes() {
		for _, l := range g.Inputs(n) {
			readers[l]++
		}
	}
	var inputs []circuit.Lit
	var isPart []bool
	part := func(l aiger.Lit) {
		isPart = logic.Extend(isPart, out.Len())
		isPart[l.Node()] = true
	}
	for n := range g.Nodes() {
		if !g.IsGate(n) {
			image[n] = out.Input()
			continue
		}
		inputs = append(inputs[:0], g.Inputs(n)...)
		slices.SortStableFunc(inputs, func(a, b circuit.Lit) int { return int(readers[b] - readers[a]) })
		inputs = image.Append(inputs[:0], inputs)
		image[n] = aiger.True
		for i := 0; i < len(inputs); i++ {
			for j := i + 1; j < min(len(inputs), i+maxPairs); j++ {
				if out.Has(inputs[i], inputs[j]) {
					inputs[i] = out.And(inputs[i], inputs[j])
					inputs = slices.Delete(inputs, j, j+1)
					j = i
					if len(inputs) > 1 {
						part(inputs[i])
					}
				}
			}
		}
		for i, l := range inputs {
			image[n] = out.And(image[n], l)
			if i > 0 && i+1 < len(inputs) {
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
