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

// threshold stands for the Boolean function "at least k literals of S are true", where k is `least`
// and S is `of`. The zero value means that no such function is known.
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
	// lists interns the linked lists of literals that the counters have read, so that equal lists
	// are equal pointers.
	lists map[counted]*counted
	// thresholds gives, for each literal, the function "at least k of these literals are true" that
	// the literal is known to compute. The entry is the zero value if no such function is known.
	thresholds []threshold
	// image maps each node to an equivalent literal, in whose cone each sequential counter is
	// replaced by one threshold gate.
	image circuit.Image
	// `gates` maps each function "at least k of these literals are true" to the threshold gate that
	// stands for it. `least` maps each threshold gate to its k.
	gates map[threshold]circuit.Lit
	least map[circuit.Node]int
}

// withThresholds copies the circuit, and replaces each sequential counter in the copy by one
// threshold gate ("at least k inputs are true"). It returns the copy's output literal, and a map
// from each threshold gate to its k. A threshold gate is stored as an AND gate, so the copy may be
// used only for symmetry detection. The circuit must be structurally hashed.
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

// noteChain recognises the gates of a sequential counter that compute the AND or the OR of a list
// of literals. If the gate n or its negation is such a gate, noteChain records the list in
// c.thresholds. A list starts with two literals a and b if the circuit contains both a ∧ b and a ∨
// b. Each later gate adds one literal to the list.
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

// merged returns the inputs of the gate n, translated by c.image, with the steps of sequential
// counters merged. Write ≥k(S) for "at least k literals of S are true". Each pair of inputs ¬≥k(S)
// and ¬(≥k-1(S) ∧ x) is replaced by the single input ¬≥k(S ∪ {x}), for as long as such a pair
// exists.
func (c *counters) merged(n circuit.Node) []circuit.Lit {
	// step describes a gate input of the form ¬(≥k-1(S) ∧ x), where ≥k(S) means "at least k
	// literals of S are true". `at` is the input's index, and `next` is x. The step's key in
	// `steps` is ≥k(S).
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
