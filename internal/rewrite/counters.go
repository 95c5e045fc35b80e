package rewrite

import (
	"slices"

	"qprep/internal/circuit"
)

// counted is the list of literals that a sequential counter has read up to some step.
type counted struct {
	before *counted
	last   circuit.Lit
	size   int
}

// threshold is the function "at least that many of the counted literals are true". The zero value stands for none.
type threshold struct {
	least int
	of    *counted
}

// counters recognises sequential counters, whose gates treat their inputs in an order and so hide that these are
// interchangeable. "At least k of S, or at least k-1 of S and x" is "at least k of S and x".
type counters struct {
	*Rewriter
	lists map[counted]*counted
	// thresholds is by literal, and image by node.
	thresholds []threshold
	image      circuit.Image
	// gates has the gate that stands for each threshold, and least is its bound by node.
	gates map[threshold]circuit.Lit
	least map[circuit.Node]int
}

// withThresholds returns an output of the same function in which one gate stands for each counter, and the bounds of
// these gates. They join the graph as conjunctions, so that output serves only to look at. The gates must be hashed.
func withThresholds(r *Rewriter) (output circuit.Lit, least map[circuit.Node]int) {
	c := &counters{
		Rewriter: r, lists: map[counted]*counted{}, thresholds: make([]threshold, 2*r.Len()), image: make(circuit.Image, r.Len()),
		gates: map[threshold]circuit.Lit{}, least: map[circuit.Node]int{},
	}
	for n := range r.Nodes() {
		c.image[n] = n.Pos()
		if !r.IsGate(n) || r.Meter.Spent() {
			continue
		}
		c.noteChain(n)
		if inputs := c.merged(n); !slices.Equal(inputs, r.Inputs(n)) {
			c.image[n] = inputs[0]
			if len(inputs) > 1 {
				c.image[n] = r.Gate(inputs)
			}
		}
	}
	r.Meter.Add(2 * r.Edges())
	return c.image.Of(r.Output), c.least
}

func (c *counters) extend(list *counted, l circuit.Lit) *counted {
	next := counted{list, l, 1}
	if list != nil {
		next.size += list.size
	}
	if c.lists[next] == nil {
		c.lists[next] = &next
	}
	return c.lists[next]
}

// noteChain recognises "all" and "one or more". A counter starts where two literals have both of these gates.
func (c *counters) noteChain(n circuit.Node) {
	inputs := c.Inputs(n)
	if len(inputs) != 2 {
		return
	}
	if a, b := inputs[0], inputs[1]; c.Has(a.Not(), b.Not()) {
		c.thresholds[n.Pos()], c.thresholds[n.Neg()] = threshold{2, c.extend(c.extend(nil, a), b)}, threshold{1, c.extend(c.extend(nil, a.Not()), b.Not())}
	}
	for i, l := range inputs {
		if all := c.thresholds[l]; all.of != nil && all.least == all.of.size {
			c.thresholds[n.Pos()] = threshold{all.least + 1, c.extend(all.of, inputs[1-i])}
		}
		if some := c.thresholds[l.Not()]; some.least == 1 {
			c.thresholds[n.Neg()] = threshold{1, c.extend(some.of, inputs[1-i].Not())}
		}
	}
}

// merged returns the images of a gate's inputs, with one threshold for those that together rule out a count.
func (c *counters) merged(n circuit.Node) []circuit.Lit {
	// step is an input that rules out one more true literal, after a count just below some threshold.
	type step struct {
		at   int
		next circuit.Lit
	}
	var steps map[threshold]step
	inputs := c.Inputs(n)
	for at, l := range inputs {
		for i, pair := 0, c.Inputs(l.Node()); i < 2 && len(pair) == 2 && l.Negative(); i++ {
			if t := c.thresholds[pair[i]]; t.of != nil {
				if steps == nil {
					steps = map[threshold]step{}
				}
				steps[threshold{t.least + 1, t.of}] = step{at, pair[1-i]}
			}
		}
	}
	images := c.image.Append(nil, inputs)
	last := threshold{}
	for at, l := range inputs {
		t := c.thresholds[l.Not()]
		for s, found := steps[t]; found && s.at != at && images[at] != circuit.NoLit; s, found = steps[t] {
			delete(steps, t)
			if images[s.at] == c.image.Of(inputs[s.at]) {
				t = threshold{t.least, c.extend(t.of, s.next)}
				images[s.at] = circuit.NoLit
			}
		}
		if t != c.thresholds[l.Not()] {
			images[at] = c.gate(t).Not()
			last = t
		}
	}
	images = slices.DeleteFunc(images, func(l circuit.Lit) bool { return l == circuit.NoLit })
	if len(images) == 1 && last.of != nil {
		c.thresholds[n.Neg()] = last
	}
	return images
}

func (c *counters) gate(t threshold) circuit.Lit {
	if _, known := c.gates[t]; !known {
		var inputs []circuit.Lit
		for list := t.of; list != nil; list = list.before {
			inputs = append(inputs, c.image.Of(list.last))
		}
		c.gates[t] = c.Gate(inputs)
		c.least[c.gates[t].Node()] = t.least
		c.Meter.Add(len(inputs))
	}
	return c.gates[t]
}
