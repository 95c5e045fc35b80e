package rewrite

import (
	"slices"

	"qprep/internal/circuit"
)

// counted is a linked list of the literals that a sequential counter has read so far.
type counted struct {
	before *counted
	last   circuit.Lit
	size   int
}

// threshold is the function "at least `least` of the literals in `of` are true". The zero value means
// that no such function is known.
type threshold struct {
	least int
	of    *counted
}

// counters recognises sequential counters. A counter reads its inputs in a fixed order, which hides
// from symmetry detection that the inputs are interchangeable. Writing ≥k(S) for "at least k literals
// of S are true", one step of a counter is
//
//	≥k(S) ∨ (≥k-1(S) ∧ x) = ≥k(S ∪ {x}).
type counters struct {
	*Rewriter
	// lists interns the lists, so that equal lists are equal pointers.
	lists map[counted]*counted
	// thresholds gives the threshold function of each literal.
	thresholds []threshold
	// image gives, for each node, an equal literal in which threshold gates replace the counters.
	image circuit.Image
	// gates gives the gate that stands for each threshold, and least gives each such gate's bound.
	gates map[threshold]circuit.Lit
	least map[circuit.Node]int
}

// withThresholds returns a copy of the output in which each counter is one threshold gate, and the
// bound of each threshold gate. The graph stores a threshold gate like a conjunction, so the copy is
// only fit for symmetry detection. The circuit's gates must be hashed.
func withThresholds(r *Rewriter) (output circuit.Lit, least map[circuit.Node]int) {
	c := &counters{
		Rewriter:   r,
		lists:      map[counted]*counted{},
		thresholds: make([]threshold, 2*r.Len()),
		image:      make(circuit.Image, r.Len()),
		gates:      map[threshold]circuit.Lit{},
		least:      map[circuit.Node]int{},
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
	next := counted{before: list, last: l, size: 1}
	if list != nil {
		next.size += list.size
	}
	if c.lists[next] == nil {
		c.lists[next] = &next
	}
	return c.lists[next]
}

// noteChain recognises the thresholds "all of S" and "at least one of S". A counter starts at two
// literals of which the circuit has both the conjunction and the disjunction.
func (c *counters) noteChain(n circuit.Node) {
	inputs := c.Inputs(n)
	if len(inputs) != 2 {
		return
	}
	a := inputs[0]
	b := inputs[1]
	if c.Has(a.Not(), b.Not()) {
		c.thresholds[n.Pos()] = threshold{least: 2, of: c.extend(c.extend(nil, a), b)}
		c.thresholds[n.Neg()] = threshold{least: 1, of: c.extend(c.extend(nil, a.Not()), b.Not())}
	}
	for i, l := range inputs {
		if all := c.thresholds[l]; all.of != nil && all.least == all.of.size {
			c.thresholds[n.Pos()] = threshold{least: all.least + 1, of: c.extend(all.of, inputs[1-i])}
		}
		if some := c.thresholds[l.Not()]; some.least == 1 {
			c.thresholds[n.Neg()] = threshold{least: 1, of: c.extend(some.of, inputs[1-i].Not())}
		}
	}
}

// merged returns the images of a gate's inputs. It replaces each pair of inputs ¬≥k(S) and
// ¬(≥k-1(S) ∧ x) by the single input ¬≥k(S ∪ {x}), repeatedly.
func (c *counters) merged(n circuit.Node) []circuit.Lit {
	// step describes an input of the form ¬(≥k-1(S) ∧ next), and at is the input's index. In the
	// map steps, its key is the threshold ≥k(S).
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
				steps[threshold{least: t.least + 1, of: t.of}] = step{at: at, next: pair[1-i]}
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
				t = threshold{least: t.least, of: c.extend(t.of, s.next)}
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
