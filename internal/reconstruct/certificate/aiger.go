package certificate

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
)

// ToAIGER converts a graph of AND gates with any number of inputs to a graph of AND gates with two
// inputs. It returns the new graph, and the new literal for each node of g.
//
// The lemmas are translated to the new graph in place. Each hint of a lemma lists, in Gates, gates
// that a checker may switch off during the other hints. The conversion may reuse such a gate inside
// a wider conjunction, which any hint may need. ToAIGER then removes the gate from those lists.
func ToAIGER(g *circuit.Graph, lemmas ...aiger.Lemma) (*aiger.Graph, circuit.Image) {
	fanout := make([]int32, 2*g.Len())
	for n := range g.Nodes() {
		for _, l := range g.Inputs(n) {
			fanout[l]++
		}
	}
	mostReadFirst := func(a, b circuit.Lit) int { return cmp.Compare(fanout[b], fanout[a]) }
	d := decomposer{out: aiger.New()}
	image := make(circuit.Image, g.Len())
	var inputs []circuit.Lit
	for n := range g.Nodes() {
		if !g.IsGate(n) {
			image[n] = d.out.Input()
			continue
		}
		// The inputs with the largest fanout are conjoined first, because their conjunction is the
		// most likely to be shared with other gates.
		inputs = append(inputs[:0], g.Inputs(n)...)
		slices.SortStableFunc(inputs, mostReadFirst)
		inputs = image.Append(inputs[:0], inputs)
		image[n] = d.chain(d.reusePairs(inputs))
	}
	aiger.MapLemmas(lemmas, image.Of)
	for _, lemma := range lemmas {
		lemma.Unlist(d.isPart)
	}
	return d.out, image
}

// decomposer builds wide conjunctions from gates with two inputs.
type decomposer struct {
	out *aiger.Graph
	// isPart has a flag for each node of the new graph, `out`. The flag is set if the node is an
	// intermediate result of a wide conjunction, as a ∧ b is in (a ∧ b) ∧ c.
	isPart []bool
}

func (d *decomposer) markPart(l aiger.Lit) {
	d.isPart = logic.Extend(d.isPart, d.out.Len())
	d.isPart[l.Node()] = true
}

// reusePairs shortens the input list of a wide conjunction. It replaces two inputs by their AND
// gate wherever the graph already has that gate. It works in place, and only tries pairs that are
// close to each other in the list.
func (d *decomposer) reusePairs(inputs []aiger.Lit) []aiger.Lit {
	const window = 40
	for i := 0; i < len(inputs); i++ {
		for j := i + 1; j < min(len(inputs), i+window); j++ {
			if !d.out.Has(inputs[i], inputs[j]) {
				continue
			}
			inputs[i] = d.out.And(inputs[i], inputs[j])
			inputs = slices.Delete(inputs, j, j+1)
			if len(inputs) > 1 {
				d.markPart(inputs[i])
			}
			// inputs[i] has changed, so restart the inner loop to pair it with every later input
			// again.
			j = i
		}
	}
	return inputs
}

// chain returns the conjunction of the inputs, which it joins from left to right.
func (d *decomposer) chain(inputs []aiger.Lit) aiger.Lit {
	conjunction := aiger.True
	for i, l := range inputs {
		conjunction = d.out.And(conjunction, l)
		if i > 0 && i+1 < len(inputs) {
			d.markPart(conjunction)
		}
	}
	return conjunction
}
